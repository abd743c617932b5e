import { Resolver } from 'node:dns/promises';
import type { ServerConfig } from '#platform/config/server-config.js';

/**
 * For names that a tenant supplies. The system's own lookup holds one of two threads while it waits, so one tenant's
 * slow name server would delay every other lookup, the providers' and the database's included.
 */
export function tenantResolver({ dnsServers }: ServerConfig): Resolver {
  const resolver = new Resolver({ timeout: 2_000, tries: 2 });
  if (dnsServers.length > 0) resolver.setServers(dnsServers);
  return resolver;
}

/** Empty when there are none, or the lookup fails. */
export async function txtRecordsAt(config: ServerConfig, name: string): Promise<string[]> {
  const records = await tenantResolver(config)
    .resolveTxt(name)
    .catch(() => []);
  return records.map((chunks) => chunks.join(''));
}
