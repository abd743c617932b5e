import { type JsonWebKey, type KeyObject, createPrivateKey } from 'node:crypto';
import { ServerConfig } from '#platform/config/server-config.js';
import { Vault } from '#platform/crypto/vault.js';
import type { Prisma } from '#platform/database/generated/client.js';
import { isRecord } from '#platform/validation/parse-input.js';
import {
  type Damage,
  connectionDamage,
  damageError,
  fieldDamage,
  keyDamage,
  settingsDamage,
} from './damage.js';
import { DASHBOARD_INSTANCE_ID, dashboardSettings } from './dashboard-instance.js';
import { defaultSettings } from './instance-settings.js';
import {
  type Connection,
  type Instance,
  type InstanceAddresses,
  type SecretKey,
  type SigningKey,
  isUnexpired,
} from './instance.js';
import { heldToCeilings, quotasOf } from './quotas.js';
import { readApis, readBranding, readClaims, readRoles, readSettings } from './stored-json.js';

export const INSTANCE_RELATIONS = {
  app: { include: { workspace: true } },
  secretKeys: true,
  signingKeys: true,
  domains: { orderBy: { createdAt: 'asc' } },
  connections: { orderBy: { name: 'asc' } },
} as const;
type InstanceRow = Prisma.InstanceGetPayload<{ include: typeof INSTANCE_RELATIONS }>;

export const sealedKeyContext = (instanceId: string): string => `secret key ${instanceId}`;
export const sealedSigningKeyContext = (instanceId: string): string => `signing key ${instanceId}`;
export const sealedConnectionContext = (instanceId: string, name: string): string =>
  `connection ${instanceId} ${name}`;

/**
 * Decrypts a row's secrets, and fills in the default settings. What cannot be read is listed in `damage` and never
 * thrown, because rows are read in batches that hold many tenants.
 */
export function toInstance(
  row: InstanceRow,
  config: ServerConfig,
  vault: Vault,
  addresses: InstanceAddresses,
): Instance {
  const damage: Damage[] = [];
  const secretKeys = secretKeysOf(row, vault, damage);
  const internal = row.id === DASHBOARD_INSTANCE_ID;
  const { chosen: chosenSettings, unreadable } = readSettings(
    internal ? dashboardSettings(config) : row.settings,
  );
  if (unreadable) damage.push(settingsDamage(unreadable));
  const quotas = internal ? null : quotasOf(row.app.workspace, config);
  const [branding, apis] = [readBranding(row.branding), readApis(row.apis)];
  if (!branding) damage.push(fieldDamage('branding'));
  if (!apis) damage.push(fieldDamage('apis'));
  const [roles, claims] = [readRoles(row.roles), readClaims(row.claims)];
  if (!roles) damage.push(fieldDamage('roles'));
  if (!claims) damage.push(fieldDamage('claims'));
  const instance = {
    id: row.id,
    appId: row.appId,
    workspaceId: row.app.workspaceId,
    appName: row.app.name,
    subdomain: row.subdomain,
    displayName: branding?.name ?? row.app.name,
    internal,
    ...addresses,
    customDomain: null,
    domains: row.domains.map(({ domain, challenge, verifiedDomain }) => ({
      domain,
      challenge,
      verified: verifiedDomain !== null,
    })),
    branding: branding ?? {},
    logoVersion: row.logoVersion,
    environment: row.environment,
    publishableKey: row.publishableKey,
    secretKeys,
    signingKeys: signingKeysOf(row, vault, damage),
    keyEpoch: row.keyEpoch,
    redirectUris: row.redirectUris,
    settings: heldToCeilings(
      { ...defaultSettings(row.environment === 'production'), ...chosenSettings },
      quotas,
    ),
    chosenSettings,
    quotas,
    connections: connectionsOf(row, vault, damage),
    apis: apis ?? [],
    // The default roles could allow more than the chosen ones did, so damage leaves none.
    roles: roles ?? {},
    claims: claims ?? {},
    damage,
    managedFields: row.managedFields,
    createdAt: row.createdAt,
  };
  const [signing] = secretKeys;
  return signing?.state === 'active'
    ? Object.assign(instance, { secretKey: signing.value })
    : withoutSecretKey(instance, damage[0] ?? keyDamage('secret', null));
}

/** Leaves out a key that cannot be read, so that it neither signs nor verifies. */
function secretKeysOf(row: InstanceRow, vault: Vault, damage: Damage[]): SecretKey[] {
  if (!row.secretKeys.some(({ state }) => state === 'active')) damage.push(keyDamage('secret', null));
  return row.secretKeys.sort(activeFirst).flatMap(({ sealedKey, keyDigest, state, expiresAt, createdAt }) => {
    const value = vault.tryOpen(sealedKeyContext(row.id), sealedKey);
    if (typeof value === 'string' && value !== '')
      return { value, digest: keyDigest, state, expiresAt, createdAt };
    if (isUnexpired({ expiresAt })) damage.push(keyDamage('secret', state, keyDigest));
    return [];
  });
}

/** An active key that cannot be read stays listed, so that no new one is quietly made in its place. */
function signingKeysOf({ id, signingKeys }: InstanceRow, vault: Vault, damage: Damage[]): SigningKey[] {
  return signingKeys.sort(activeFirst).flatMap(({ kid, sealedKey, state, expiresAt, createdAt }) => {
    const jwk = vault.tryOpen(sealedSigningKeyContext(id), sealedKey) as JsonWebKey | undefined;
    if (!jwk && isUnexpired({ expiresAt })) damage.push(keyDamage('signing', state));
    if (!jwk && state !== 'active') return [];
    let key: KeyObject | undefined;
    const privateKey = (): KeyObject => {
      if (!jwk) throw damageError(keyDamage('signing', state));
      return (key ??= createPrivateKey({ key: jwk, format: 'jwk' }));
    };
    return { kid, state, expiresAt, createdAt, privateKey };
  });
}

function connectionsOf(row: InstanceRow, vault: Vault, damage: Damage[]): Connection[] {
  return row.connections.map(({ id, name, type, enabled, options, sealedSecrets }) => {
    const secrets = vault.tryOpen(sealedConnectionContext(row.id, name), sealedSecrets);
    if (isRecord(options) && isRecord(secrets))
      return { id, name, type, enabled, options, secrets: secrets as Connection['secrets'] };
    damage.push(connectionDamage(name));
    return { id, name, type, enabled, options: isRecord(options) ? options : {}, secrets: {}, damaged: true };
  });
}

/** No stand-in value may ever sign a token, so reading the key throws. */
function withoutSecretKey(instance: Omit<Instance, 'secretKey'>, lost: Damage): Instance {
  return {
    ...instance,
    get secretKey(): string {
      throw damageError(lost);
    },
  };
}

function activeFirst(one: { state: string }, other: { state: string }): number {
  return Number(other.state === 'active') - Number(one.state === 'active');
}
