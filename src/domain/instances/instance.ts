import type { KeyObject } from 'node:crypto';
import type { Quotas } from '#platform/config/quota-settings.js';
import type { Branding } from './branding.js';
import type { CustomClaims } from './custom-claims.js';
import type { Damage } from './damage.js';
import type { InstanceSettings } from './instance-settings.js';
import type { ProtectedApi } from './protected-api.js';
import type { Roles } from './roles.js';

export type InstanceEnvironment = 'development' | 'production';

export interface InstanceAddresses {
  /** The origin of its hosted pages, which is also its OIDC issuer. In a request, the one that the request came to. */
  readonly url: string;
  /** The origin at its subdomain or, for the dashboard, at the dashboard's host. */
  readonly ownUrl: string;
  /** The origin of `CLOWK_URL`, if the instance is served there too. */
  readonly baseUrl: string | null;
}

/** A tenant as requests see it: read-only, with its secrets decrypted. */
export interface Instance extends InstanceAddresses {
  readonly id: string;
  readonly appId: string;
  readonly workspaceId: string;
  readonly appName: string;
  /** What pages and mail call the app. */
  readonly displayName: string;
  /** True for the dashboard's own instance. */
  readonly internal: boolean;
  readonly subdomain: string;
  /** Set when `url` is at a custom domain, because the request came there. */
  readonly customDomain: string | null;
  readonly domains: readonly CustomDomain[];
  readonly branding: Branding;
  readonly logoVersion: string | null;
  readonly environment: InstanceEnvironment;
  readonly publishableKey: string;
  /** The key that signs. Reading it throws if `damage` says that it is lost. */
  readonly secretKey: string;
  /** Every readable key that may still be accepted, the signing one first. */
  readonly secretKeys: readonly SecretKey[];
  /** The active one first. Empty until one is needed: see `SigningKeysRepository.keysOf`. */
  readonly signingKeys: readonly SigningKey[];
  /** Rises when a key is replaced at once, as after a leak. Refresh tokens from an earlier epoch no longer work. */
  readonly keyEpoch: number;
  readonly redirectUris: readonly string[];
  /** The settings in effect: with their defaults, and with rate limits held to the ceilings in `quotas`. */
  readonly settings: InstanceSettings;
  /** The settings that were chosen, without the defaults. */
  readonly chosenSettings: Partial<InstanceSettings>;
  /** Its workspace's quotas. Null in the operator's workspace. */
  readonly quotas: Quotas | null;
  readonly connections: readonly Connection[];
  readonly apis: readonly ProtectedApi[];
  /** The roles that members of its organizations may hold. */
  readonly roles: Roles;
  readonly claims: CustomClaims;
  /** What is stored for it but cannot be read. Webhooks and clients report their own. */
  readonly damage: readonly Damage[];
  readonly managedFields: readonly string[];
  readonly createdAt: Date;
}

export interface CustomDomain {
  readonly domain: string;
  readonly challenge: string;
  readonly verified: boolean;
}

interface RotatingKey {
  readonly state: 'pending' | 'active' | 'retired';
  readonly expiresAt: Date | null;
  readonly createdAt: Date;
}

export interface SecretKey extends RotatingKey {
  readonly value: string;
  readonly digest: string;
}

export interface SigningKey extends RotatingKey {
  readonly kid: string;
  /** Parsed on first use. Throws if the key is damaged. */
  readonly privateKey: () => KeyObject;
}

/** An instance's link to one provider. */
export interface Connection {
  readonly id: string;
  /** What tokens carry as `provider`. */
  readonly name: string;
  /** The provider module that serves it. */
  readonly type: string;
  readonly enabled: boolean;
  /** Set when its options or secrets cannot be read. They are then empty, and it signs nobody in. */
  readonly damaged?: true;
  readonly options: ConnectionOptions;
  readonly secrets: Readonly<Record<string, string>>;
}

export interface ConnectionOptions {
  readonly use_custom_credentials?: boolean;
  readonly client_id?: string;
  readonly force_account_selector?: boolean;
  readonly block_subaddresses?: boolean;
  readonly scopes?: readonly string[];
  readonly [option: string]: unknown;
}

export function isUnexpired(key: { expiresAt: Date | null }): boolean {
  return key.expiresAt === null || key.expiresAt.getTime() > Date.now();
}
