import { Injectable } from '@nestjs/common';
import { randomId } from '../crypto/random.js';
import type { Tx } from '../database/database.js';
import type { Connection, Instance } from '../instances/instance.js';
import { InstancesRepository } from '../instances/instances.repository.js';
import { type ConnectionInput, SECRET_FIELDS } from '../providers/connection-input.js';
import type { Provider } from '../providers/provider.js';
import { ProviderRegistry } from '../providers/provider-registry.js';
import { isRecord, parseInput } from '../validation/parse-input.js';
import { InvalidInput } from '../validation/public-error.js';
import { excerpt } from '../validation/text.js';

@Injectable()
export class ConnectionEditor {
  constructor(
    private readonly registry: ProviderRegistry,
    private readonly instances: InstancesRepository,
  ) {}

  /** Null removes the connection. Fields left out keep their values, unless `replace` is set. */
  async apply(tx: Tx, instance: Instance, name: string, value: unknown, replace: boolean): Promise<void> {
    const path = `providers.${excerpt(name)}`;
    const existing = instance.connections.find((connection) => connection.name === name);
    if (value === null) {
      if (existing) await this.instances.deleteConnection(tx, instance.id, name);
      return;
    }
    const provider = this.providerFor(name, path);
    const input = parseInput(provider.Input, withScopeList(value), path);
    const connection = merge(input, replace ? undefined : existing);
    const given: Record<string, unknown> = { ...connection.options, ...connection.secrets };
    const missing = provider.credentialFields.find((field) => given[field] === undefined);
    if (connection.enabled && connection.options.use_custom_credentials && missing !== undefined) {
      throw new InvalidInput(`${path}.${missing}`, 'is required with custom credentials');
    }
    const id = existing?.id ?? randomId('conn');
    await this.instances.saveConnection(tx, instance.id, { id, name, type: provider.type, ...connection });
  }

  private providerFor(name: string, path: string): Provider {
    const provider = this.registry.find(name);
    if (provider) return provider;
    const known = this.registry.providers.map(({ type }) => type).join(', ');
    throw new InvalidInput(path, `is not a known provider (${known})`);
  }
}

/** Scopes are usually written as one string, the way providers document them. */
function withScopeList(value: unknown): unknown {
  if (!isRecord(value) || typeof value.scopes !== 'string') return value;
  return { ...value, scopes: value.scopes.split(/[\s,]+/).filter(Boolean) };
}

function merge(
  input: ConnectionInput,
  existing?: Connection,
): Pick<Connection, 'enabled' | 'options' | 'secrets'> {
  const { enabled = existing?.enabled ?? true, ...given } = input;
  const fields = Object.entries({
    use_custom_credentials: typeof input.client_id === 'string',
    ...existing?.options,
    ...existing?.secrets,
    ...given,
  }).filter(([, value]) => value !== null);
  return {
    enabled,
    options: Object.fromEntries(fields.filter(([field]) => !SECRET_FIELDS.includes(field))),
    secrets: Object.fromEntries(
      fields.filter(([field]) => SECRET_FIELDS.includes(field)),
    ) as Connection['secrets'],
  };
}
