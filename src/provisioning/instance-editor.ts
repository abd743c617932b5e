import { Injectable } from '@nestjs/common';
import { type Tx, lockUntilCommit } from '../database/database.js';
import { AppsRepository } from '../instances/apps.repository.js';
import type { Instance } from '../instances/instance.js';
import { InstanceLoader } from '../instances/instance-loader.js';
import { SettingsInput } from '../instances/instance-settings.js';
import { InstancesRepository } from '../instances/instances.repository.js';
import { registrationProblem } from '../instances/redirect-uri.js';
import { SecretKeysRepository } from '../instances/secret-keys.repository.js';
import { Subdomains } from '../instances/subdomains.js';
import { parseInput } from '../validation/parse-input.js';
import { Conflict, InvalidInput, PublicError } from '../validation/public-error.js';
import { excerpt } from '../validation/text.js';
import { ConnectionEditor } from './connection-editor.js';
import type { InstanceChanges } from './instance-input.js';
import { assertNoManagedChange } from './managed-fields.js';

/** The config file states whole connections and may change what it manages. Nothing else may. */
export type Source = 'config' | 'request';

/** Creates and changes instances, with the same rules whoever asks. */
@Injectable()
export class InstanceEditor {
  constructor(
    private readonly apps: AppsRepository,
    private readonly instances: InstancesRepository,
    private readonly loader: InstanceLoader,
    private readonly subdomains: Subdomains,
    private readonly secretKeys: SecretKeysRepository,
    private readonly connections: ConnectionEditor,
  ) {}

  async create(tx: Tx, organizationId: string, input: InstanceChanges): Promise<Instance> {
    const { subdomain: typed, app = typed, environment = 'development', ...rest } = input;
    if (typed === undefined || app === undefined) throw new InvalidInput('subdomain', 'is required');
    const subdomain = typed.toLowerCase();
    await this.subdomains.claim(tx, subdomain);
    const appId = await this.apps.findOrCreate(tx, organizationId, app.trim());
    return this.update(tx, await this.instances.create(tx, { appId, subdomain, environment }), rest);
  }

  async update(tx: Tx, id: string, changes: InstanceChanges, source: Source = 'request'): Promise<Instance> {
    const instance = await this.lock(tx, id);
    if (source === 'request') assertNoManagedChange(instance, changes);
    const { environment = instance.environment, redirect_uris: redirectUris = instance.redirectUris } =
      changes;
    assertRegistrable(redirectUris, environment);
    const settings: Instance['chosenSettings'] = parseInput(
      SettingsInput,
      changes.settings ?? {},
      'settings',
    );

    await this.instances.update(tx, id, {
      environment,
      redirectUris: [...new Set(redirectUris)],
      settings: { ...instance.chosenSettings, ...settings },
      subdomain: await this.newSubdomain(tx, instance, changes.subdomain?.toLowerCase()),
      publishableKey: await this.newPublishableKey(tx, instance, changes.publishable_key),
      appId: await this.newAppId(tx, instance, changes.app?.trim()),
    });
    if (changes.secret_key !== undefined && changes.secret_key !== instance.secretKey) {
      await this.secretKeys.replaceAll(tx, instance, changes.secret_key);
    }
    for (const [name, value] of Object.entries(changes.providers ?? {})) {
      await this.connections.apply(tx, instance, name, value, source === 'config');
    }
    return this.lock(tx, id);
  }

  async lock(tx: Tx, id: string): Promise<Instance> {
    const instance = await this.loader.lock(tx, id);
    if (!instance) throw new PublicError(404, 'instance_not_found', 'Instance not found');
    return instance;
  }

  private async newSubdomain(tx: Tx, instance: Instance, subdomain?: string): Promise<string | undefined> {
    if (subdomain !== undefined && subdomain !== instance.subdomain)
      await this.subdomains.claim(tx, subdomain);
    return subdomain;
  }

  private async newPublishableKey(
    tx: Tx,
    instance: Instance,
    publishableKey?: string,
  ): Promise<string | undefined> {
    if (publishableKey === undefined || publishableKey === instance.publishableKey) return undefined;
    await lockUntilCommit(tx, publishableKey);
    if ((await tx.instance.count({ where: { publishableKey } })) === 0) return publishableKey;
    throw new Conflict('publishable_key', 'is already in use on this server');
  }

  /** A new name renames an app that has no other instance. Otherwise the instance moves to the app so named. */
  private async newAppId(tx: Tx, instance: Instance, name?: string): Promise<string | undefined> {
    if (name === undefined || name === instance.appName) return undefined;
    const { organizationId, appId } = instance;
    const alone = (await tx.instance.count({ where: { appId } })) === 1;
    if (!alone || (await tx.app.count({ where: { organizationId, name } })) > 0) {
      return this.apps.findOrCreate(tx, organizationId, name);
    }
    await this.apps.rename(tx, appId, name);
    return undefined;
  }
}

function assertRegistrable(uris: readonly string[], environment: Instance['environment']): void {
  uris.forEach((uri, index) => {
    const problem = registrationProblem(uri, environment);
    if (problem !== null) throw new InvalidInput(`redirect_uris[${index}]`, `“${excerpt(uri)}” ${problem}`);
  });
}
