import { type KoaContextWithOIDC, errors, interactionPolicy } from 'oidc-provider';
import type { Instance } from '#domain/instances/instance.js';
import type { Membership } from '#domain/organizations/organization.js';
import type { User } from '#domain/users/user.js';
import { ORGANIZATION_REFERENCE } from '#flows/sign-in/destination.js';
import type { Recipient } from '../claim-sharing.js';
import type { ProviderServices } from '../provider-services.js';
import { memberships } from './request-membership.js';

const { Check, Prompt } = interactionPolicy;

export function readOrganizationParam(given: unknown): string | undefined {
  if (given === undefined || given === '') return undefined;
  if (typeof given === 'string' && ORGANIZATION_REFERENCE.test(given)) return given;
  throw new errors.InvalidRequest('organization must be the id or slug of one organization');
}

/** Settles an authorization request's organization, if that needs no page. The person's choice overrides the client's. */
export async function settleOrganization(
  ctx: KoaContextWithOIDC,
  recipient: Recipient,
  user: User,
  { organizations }: ProviderServices,
): Promise<Membership | null | undefined> {
  const { instance } = recipient;
  if (instance.settings.organizations === 'off') return null;
  await organizations.autoJoin(instance, user, ctx.ip);
  const named = readOrganizationParam(ctx.oidc.result?.organization ?? ctx.oidc.params?.organization);
  const membership = await organizations.forAuthorization(recipient, user, named);
  if (membership !== undefined) memberships.set(ctx, membership);
  return membership;
}

/** Asks for the organization before consent, so that the consent page can name it. */
export function addOrganizationPrompt(policy: interactionPolicy.DefaultPolicy, { settings }: Instance): void {
  const consent = policy.get('consent');
  if (settings.organizations === 'off' || !consent) return;
  const unsettled = (applies: (ctx: KoaContextWithOIDC) => boolean): interactionPolicy.Check =>
    new Check(
      'organization_unsettled',
      'the user must choose an organization, or is not a member of the one that was named',
      'interaction_required',
      (ctx) => !memberships.has(ctx) && applies(ctx),
    );
  policy.add(
    new Prompt(
      { name: 'organization' },
      unsettled((ctx) => !isSilentThirdParty(ctx)),
    ),
    policy.indexOf(consent),
  );
  // Such a request hears first that it lacks consent, and so gets the same error for a member as for a stranger.
  consent.checks.add(unsettled(isSilentThirdParty));
  consent.details = (ctx) => {
    const organization = memberships.get(ctx)?.organization;
    return organization ? { organization: { id: organization.id, name: organization.name } } : {};
  };
}

function isSilentThirdParty({ oidc }: KoaContextWithOIDC): boolean {
  return oidc.client?.first_party !== true && oidc.promptPending('none');
}
