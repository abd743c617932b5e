import Provider, {
  type AuthorizationCode,
  type DeviceCode,
  type KoaContextWithOIDC,
  type RefreshToken,
  errors,
} from 'oidc-provider';
import type { Instance } from '#domain/instances/instance.js';
import { NO_ORGANIZATION } from '#domain/organizations/organization.js';
import { PublicError } from '#platform/validation/public-error.js';
import type { ProviderServices } from '../provider-services.js';
import { readOrganizationParam } from './organization-prompt.js';
import { keepInPayload } from './payload-fields.js';
import { successorIdOf } from './successor-id.js';
import { type HeldOrganization, memberships } from './request-membership.js';

type Spendable = (AuthorizationCode | DeviceCode | RefreshToken) & HeldOrganization;

/**
 * Stores the request's organization in each code and token, and checks the membership just before one is spent. By then
 * the library has dealt with a reuse, and a refusal has spent nothing.
 */
export function bindTokensToOrganizations(
  provider: Provider,
  instance: Instance,
  services: ProviderServices,
): void {
  if (instance.settings.organizations === 'off') return;
  const spendable = [provider.AuthorizationCode, provider.DeviceCode, provider.RefreshToken];
  for (const model of [...spendable, provider.AccessToken]) {
    keepInPayload(model, 'organizationId');
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its token below
    const { save } = model.prototype;
    model.prototype.save = function (this: Spendable) {
      const { ctx } = Provider;
      this.organizationId = ctx && memberships.get(ctx)?.organization.id;
      return save.call(this);
    };
  }
  for (const { prototype } of spendable) {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its token below
    const { consume } = prototype;
    prototype.consume = async function (this: Spendable) {
      const { ctx } = Provider;
      const named = ctx && this.kind === 'RefreshToken' ? namedIn(ctx) : undefined;
      if (ctx)
        await settle(ctx, instance, services, this, named).catch(async (error: unknown) => {
          // A repeat of a switch is for the new organization, even if the user has left the old one.
          const successor: Spendable | undefined =
            named === undefined
              ? await provider.RefreshToken.find(successorIdOf(services.vault, instance, this.jti))
              : undefined;
          if (!successor) throw error;
          await settle(ctx, instance, services, this, successor.organizationId ?? NO_ORGANIZATION);
        });
      await consume.call(this);
    };
  }
}

/**
 * A repeated refresh gets the successor that is already stored, and so that successor's organization. If it named
 * another, it is refused. The insert of the successor decides which of two parallel requests is the repeat.
 */
export async function followSuccessor(
  ctx: KoaContextWithOIDC,
  instance: Instance,
  services: ProviderServices,
  { organizationId }: HeldOrganization,
): Promise<void> {
  const spent = ctx.oidc.entities.RotatedRefreshToken;
  if (!spent || organizationId === memberships.get(ctx)?.organization.id) return;
  if (namedIn(ctx) !== undefined) {
    throw refusal(
      'This token was just spent for another organization; switch with the refresh token from that answer',
    );
  }
  await settle(ctx, instance, services, spent, organizationId ?? NO_ORGANIZATION);
}

async function settle(
  ctx: KoaContextWithOIDC,
  instance: Instance,
  { organizations }: ProviderServices,
  { accountId, scope, organizationId }: Spendable,
  named: string | undefined,
): Promise<void> {
  const { client } = ctx.oidc;
  // A device code that was declined has no user, and is spent to report that.
  if (!client || accountId === undefined) return;
  const user = { instanceId: instance.id, id: accountId };
  try {
    memberships.set(
      ctx,
      await organizations.forExchange({ instance, client, scope }, user, organizationId, named),
    );
  } catch (error) {
    throw error instanceof PublicError && error.status < 500 ? refusal(error.message) : error;
  }
}

/** The library drops the parameters that it does not know for a grant, so this one is read from the body. */
function namedIn({ oidc }: KoaContextWithOIDC): string | undefined {
  return readOrganizationParam(oidc.body?.organization);
}

/** The library's own `InvalidGrant` never tells the client why. */
function refusal(description: string): Error {
  return new errors.CustomOIDCProviderError('invalid_grant', description);
}
