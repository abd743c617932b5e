import type { Grant, KoaContextWithOIDC } from 'oidc-provider';
import { claimScopeNames } from '#domain/instances/claim-scopes.js';
import type { Instance } from '#domain/instances/instance.js';
import { consentEntryFor } from '../claim-sharing.js';
import type { ProviderServices } from '../provider-services.js';
import { userOf } from './find-account.js';
import { settleOrganization } from './organization-prompt.js';

/**
 * Each authorization gets a grant of its own, holding what was asked for and allowed. A replayed code or refresh
 * token then revokes only its own family, and the library asks for consent to whatever is missing.
 */
export async function loadGrant(
  ctx: KoaContextWithOIDC,
  instance: Instance,
  services: ProviderServices,
): Promise<Grant | undefined> {
  const [{ oidc }, user] = [ctx, userOf(ctx)];
  const { client, session } = oidc;
  if (!client || !session || !user) return undefined;
  const { clientId } = client;
  const { database } = services;
  const consented =
    client.first_party === true ? null : new Set(await services.consents.scopesOf(database, user, clientId));
  const allows = (entry: string): boolean => consented?.has(entry) ?? true;

  // The organization's scope is allowed for one organization at a time.
  const recipient = { instance, client, scope: oidc.params?.scope };
  const membership = await settleOrganization(ctx, recipient, user, services);
  const isShared =
    membership === null ||
    (membership !== undefined && allows(consentEntryFor(instance, membership.organization.id)));
  const withheld = isShared ? null : claimScopeNames(instance.apis).organization;

  const grant = new oidc.provider.Grant({ accountId: user.id, clientId });
  // Added together, since the library rebuilds its whole list for each call.
  const allowed = [...oidc.requestParamOIDCScopes].filter((scope) => scope !== withheld && allows(scope));
  if (allowed.length > 0) grant.addOIDCScope(allowed.join(' '));
  // This getter builds a new set each time.
  const requested = oidc.requestParamScopes;
  for (const [audience, api] of Object.entries(oidc.resourceServers ?? {})) {
    const asked = api.scope.split(' ').filter((scope) => requested.has(scope));
    for (const scope of asked) if (allows(`${audience} ${scope}`)) grant.addResourceScope(audience, scope);
  }
  await grant.save();

  session.sidFor(clientId, session.uid);
  if (client.backchannelLogoutUri)
    await database.shares.inTurn(instance, () =>
      services.sessions.noteLogoutListener(database, instance, session.uid, clientId),
    );
  return grant;
}
