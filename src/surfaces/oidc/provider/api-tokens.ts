import { decodeJwt } from 'jose';
import Provider, {
  type AccessToken,
  type AdapterPayload,
  type AuthorizationCode,
  type ClientCredentials,
  type DeviceCode,
  type JWTStructured,
  type KoaContextWithOIDC,
  type RefreshToken,
} from 'oidc-provider';
import { claimScopesOf } from '#domain/instances/claim-scopes.js';
import type { Instance } from '#domain/instances/instance.js';
import { OIDC_SCOPES } from '#domain/instances/protected-api.js';
import type { Vault } from '#platform/crypto/vault.js';
import type { ProviderServices } from '../provider-services.js';
import { ArtifactAdapter } from './artifact-adapter.js';
import { sharedClaimsOf } from './find-account.js';
import { keepInPayload } from './payload-fields.js';

/** What the library keeps of an opaque token, and so what a JWT's record has. */
const RECORDED = [
  'kind',
  'clientId',
  'accountId',
  'grantId',
  'sessionUid',
  'sid',
  'gty',
  'aud',
  'scope',
  'extra',
  'organizationId',
];

/** An access token for an API is a JWT, and its record goes by this id. Any other token is its own id. */
export function recordIdOf(vault: Vault, token: string): string {
  return token.includes('.') ? vault.mac('record of API token', token) : token;
}

export class AccessTokenAdapter extends ArtifactAdapter {
  /** UserInfo sees an API's token as one of its own, with the OpenID scopes that came with it. */
  override async find(token: string): Promise<AdapterPayload | undefined> {
    const payload = await super.find(recordIdOf(this.services.vault, token));
    if (payload?.aud === undefined || Provider.ctx?.oidc.route !== 'userinfo') return payload;
    return { ...payload, aud: undefined, scope: payload.openidScope as string | undefined };
  }
}

/** The library forgets a JWT once it is signed. With a record, UserInfo, introspection and revocation know it too. */
export function recordApiTokens(provider: Provider, { vault }: ProviderServices): void {
  keepInPayload(provider.AccessToken, 'openidScope');
  for (const model of [provider.AccessToken, provider.ClientCredentials]) {
    const { prototype } = model;
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its token below
    const { save } = prototype;
    prototype.save = async function () {
      const token = await save.call(this);
      if (this.format !== 'jwt') return token;
      const { iat, exp } = decodeJwt(token);
      const kept = Object.entries(this).filter(([name]) => RECORDED.includes(name));
      const openidScope = Provider.ctx && openidScopeOf(Provider.ctx);
      await this.adapter.upsert(
        recordIdOf(vault, token),
        { ...Object.fromEntries(kept), iat, exp, openidScope },
        this.expiration,
      );
      return token;
    };
  }
}

/** What a token says of its user (RFC 9068 §2.2). An opaque token says only how they signed in, at introspection. */
export async function userClaims(
  ctx: KoaContextWithOIDC,
  token: AccessToken | ClientCredentials,
): Promise<Record<string, unknown> | undefined> {
  const [source, { account }] = [sourceOf(ctx), ctx.oidc];
  if (!source || !account) return undefined;
  const signIn = { auth_time: source.authTime, amr: source.amr, acr: source.acr };
  if (!token.resourceServer) return signIn;
  const scope = openidScopeOf(ctx) ?? '';
  const { role, email, email_verified } = await account.claims('access_token', scope, {}, []);
  return { ...signIn, role, ...(scope.split(' ').includes('email') && { email, email_verified }) };
}

/** These go into the JWT alone, and not into its record, since introspection reads them afresh. */
export function addSharedClaims(ctx: KoaContextWithOIDC, instance: Instance, jwt: JWTStructured): void {
  jwt.payload = { ...sharedClaimsOf(ctx, instance, openidScopeOf(ctx)), ...jwt.payload };
}

/**
 * All that a user's token for an API is good for, or null for any other token. The library names only the API's scopes,
 * and a client that repeats those when it refreshes would lose its ID token and UserInfo.
 */
export function fullScopeOf(ctx: KoaContextWithOIDC, instance: Instance): string | null {
  const token = ctx.oidc.entities.AccessToken;
  if (!token?.resourceServer) return null;
  const clowks = [...OIDC_SCOPES, ...claimScopesOf(instance)];
  const standard = (openidScopeOf(ctx)?.split(' ') ?? []).filter((scope) => clowks.includes(scope));
  return [...new Set([...standard, ...token.scopes])].join(' ').trim();
}

/** The code or refresh token that the client is redeeming. */
function sourceOf({
  oidc: { entities },
}: KoaContextWithOIDC): RefreshToken | AuthorizationCode | DeviceCode | undefined {
  return entities.AuthorizationCode ?? entities.DeviceCode ?? entities.RefreshToken;
}

/** A refresh may ask for fewer scopes than were granted. */
function openidScopeOf(ctx: KoaContextWithOIDC): string | undefined {
  const { params, entities } = ctx.oidc;
  const scope = typeof params?.scope === 'string' ? params.scope : sourceOf(ctx)?.scope;
  return entities.Grant?.getOIDCScopeFiltered(new Set(scope?.split(' ')));
}
