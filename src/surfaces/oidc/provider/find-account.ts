import type { Account, KoaContextWithOIDC } from 'oidc-provider';
import type { Instance } from '#domain/instances/instance.js';
import type { User } from '#domain/users/user.js';
import { sharedClaims } from '../claim-sharing.js';
import type { ProviderServices } from '../provider-services.js';
import { type HeldOrganization, memberships } from './request-membership.js';
import { toSeconds } from './session-adapter.js';

export async function findAccount(
  ctx: KoaContextWithOIDC,
  instance: Instance,
  { users, organizations, database }: ProviderServices,
  id: string,
): Promise<Account | undefined> {
  const user = await users.find(database, { instanceId: instance.id, id });
  if (user?.status !== 'active') return undefined;
  if (ctx.oidc.route === 'userinfo') {
    const { organizationId } = ctx.oidc.entities.AccessToken as HeldOrganization;
    const membership = await organizations.behindToken(instance, user, organizationId);
    if (membership === undefined) return undefined;
    memberships.set(ctx, membership);
  }
  const claims = {
    sub: user.id,
    name: user.name ?? undefined,
    picture: user.avatarUrl ?? undefined,
    role: user.role ?? undefined,
    updated_at: toSeconds(user.updatedAt),
    email: user.email,
    email_verified: user.emailVerifiedAt !== null,
  };
  return {
    accountId: user.id,
    user,
    claims: (_use, scope) => ({ ...sharedClaimsOf(ctx, instance, scope), ...claims }),
  };
}

/** The user whom `findAccount` found for this request. */
export function userOf({ oidc }: KoaContextWithOIDC): User | undefined {
  return oidc.account?.user as User | undefined;
}

/** The organization's claims and the custom ones for this request's client. A service has no user, and gets none. */
export function sharedClaimsOf(
  ctx: KoaContextWithOIDC,
  instance: Instance,
  scope: string | undefined,
): Record<string, unknown> {
  const [user, { client }] = [userOf(ctx), ctx.oidc];
  return user && client ? sharedClaims({ instance, client, scope }, user, memberships.get(ctx) ?? null) : {};
}
