import type { INestApplicationContext } from '@nestjs/common';
import { Environment } from '../config/environment.js';
import { ServerConfig } from '../config/server-config.js';
import { WebhookSender } from '../events/webhook-sender.js';
import { JobQueue } from '../jobs/job-queue.js';
import { Pruner } from '../jobs/pruner.js';
import { Invitations } from '../organizations/invitations.js';
import { ConfigApplier } from '../provisioning/config-applier.js';
import { type ConfigFile, readConfigFile } from '../provisioning/config-file.js';
import { DashboardSetup } from '../provisioning/dashboard-setup.js';
import { StarterInstance } from '../provisioning/starter-instance.js';
import { type BannerEntry, banner } from './banner.js';
import type { Cleanup } from './cleanup.js';
import { assertPortFree, createHttpApp, listen } from './http-app.js';
import { acquireDatabase, openRuntime } from './open-runtime.js';

/** Serves until SIGINT or SIGTERM. A signal during the start takes effect once the start is over. */
export async function start(cleanup: Cleanup): Promise<void> {
  const stopRequested = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, resolve);
  });
  const config = new ServerConfig(Environment.load());
  const file = config.configFile === null ? null : readConfigFile(config.configFile, config.env);
  await assertPortFree(config);

  const runtime = await openRuntime(config, await acquireDatabase(config, cleanup), cleanup);
  const app = await createHttpApp(runtime);
  cleanup.add(() => app.close());
  await app.get(JobQueue).startWorking();
  await app.get(DashboardSetup).ensure();
  const entries = await provision(app, config, file);
  const invitations = app.get(Invitations);
  const setupLink = (await invitations.needsSetup()) ? await invitations.createSetupLink() : null;
  await listen(app, config);
  app.get(Pruner).start();
  app.get(WebhookSender).start();
  console.log(banner(config, entries, setupLink));
  await stopRequested;
}

async function provision(
  app: INestApplicationContext,
  config: ServerConfig,
  file: ConfigFile | null,
): Promise<BannerEntry[]> {
  // With no file, this frees whatever an earlier one managed.
  const applied = await app.get(ConfigApplier).apply(file ?? { path: '', entries: [] }, true);
  if (file) {
    return applied.map(({ subdomain, change, instance }, index) => ({
      url: config.subdomainUrl(subdomain),
      fresh: change === 'created' && file.entries[index]?.secret_key === undefined ? instance : undefined,
    }));
  }
  const { instance, created } = await app.get(StarterInstance).ensure();
  return instance ? [{ url: instance.url, fresh: created ? instance : undefined }] : [];
}
