import type { AccessToken, ClientCredentials, KoaContextWithOIDC, RefreshToken } from 'oidc-provider';
import type { Instance } from '#domain/instances/instance.js';
import { sharedClaimNames, sharedClaims } from '../claim-sharing.js';
import type { ProviderServices } from '../provider-services.js';
import type { HeldOrganization } from './request-membership.js';

type Token = (AccessToken | ClientCredentials | RefreshToken) &
  HeldOrganization & { accountId?: string; openidScope?: string; extra?: Record<string, unknown> };

/**
 * Whether the caller is told that a token is active. If so, the token is given its organization's claims and the custom
 * ones as they are now, for the library to answer with. They are those of the token's client, whoever asks.
 */
export async function introspect(
  { oidc: { client: caller, provider } }: KoaContextWithOIDC,
  instance: Instance,
  { database, users, organizations }: ProviderServices,
  token: Token,
): Promise<boolean> {
  const { clientId = '', accountId } = token;
  if (!caller || ![clientId, instance.publishableKey].includes(caller.clientId)) return false;
  if (accountId === undefined || sharedClaimNames(instance).length === 0) return true;

  const client = clientId === caller.clientId ? caller : await provider.Client.find(clientId);
  const user = await users.find(database, { instanceId: instance.id, id: accountId });
  if (!client || !user) return false;
  const membership = await organizations.behindToken(instance, user, token.organizationId);
  if (membership === undefined) return false;
  const scope = token.openidScope ?? token.scope;
  token.extra = { ...sharedClaims({ instance, client, scope }, user, membership), ...token.extra };
  return true;
}
