import { Injectable } from '@nestjs/common';
import { randomId } from '../crypto/random.js';
import type { Tx } from '../database/database.js';
import type { Connection, Instance } from '../instances/instance.js';
import { InstancesRepository } from '../instances/instances.repository.js';
import { type BaseConnectionInput, SECRET_FIELDS } from '../providers/connection-input.js';
import type { Provider } from '../providers/provider.js';
import { ProviderRegistry } from '../providers/provider-registry.js';
import { isRecord, parseInput } from '../validation/parse-input.js';
import { InvalidInput } from '../validation/public-error.js';
import { excerpt } from '../validation/text.js';

const GENERIC_NAME = /^[a-z][a-z0-9_-]{0,39}$/;
/** What tokens and sessions already mean by `provider`. */
const RESERVED_NAMES = ['email', 'password', 'passkey'];
const MAX_CONNECTIONS = 50;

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
    const provider = this.providerFor(name, value, existing, path);
    const input = parseInput(provider.Input, withScopeList(value), path);
    const connection = merge(input, replace ? undefined : existing);
    const given: Record<string, unknown> = { ...connection.options, ...connection.secrets };
    const missing = provider.credentialFields.find((field) => given[field] === undefined);
    if (
      connection.enabled &&
      (provider.generic ?? connection.options.use_custom_credentials) &&
      missing !== undefined
    ) {
      throw new InvalidInput(`${path}.${missing}`, 'is required with custom credentials');
    }
    if (!existing && (await tx.connection.count({ where: { instanceId: instance.id } })) >= MAX_CONNECTIONS) {
      throw new InvalidInput('providers', `can hold at most ${MAX_CONNECTIONS} connections`);
    }
    const id = existing?.id ?? randomId('conn');
    await this.instances.saveConnection(tx, instance.id, { id, name, type: provider.type, ...connection });
  }

  private providerFor(
    name: string,
    value: unknown,
    existing: Connection | undefined,
    path: string,
  ): Provider {
    const { named, providers } = this.registry;
    const known = this.registry.find(existing?.type ?? '') ?? named.find(({ type }) => type === name);
    if (known) return known;
    const generic = providers.find((provider) => provider.generic);
    if (!generic || !isRecord(value) || (value.issuer === undefined && value.type === undefined)) {
      const names = named.map(({ type }) => type).join(', ');
      throw new InvalidInput(
        path,
        `is not a known provider (${names}), and has no issuer to make it an OIDC connection`,
      );
    }
    if (!GENERIC_NAME.test(name))
      throw new InvalidInput(path, 'must be named in up to 40 lower-case letters, digits, "-" or "_"');
    if (RESERVED_NAMES.includes(name)) throw new InvalidInput(path, 'is a reserved name');
    return generic;
  }
}

/** Scopes are usually written as one string, the way providers document them. */
function withScopeList(value: unknown): unknown {
  if (!isRecord(value) || typeof value.scopes !== 'string') return value;
  return { ...value, scopes: value.scopes.split(/[\s,]+/).filter(Boolean) };
}

function merge(
  input: BaseConnectionInput,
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
