import type { Client } from 'oidc-provider';
import { claimScopeNames } from '#domain/instances/claim-scopes.js';
import { isOrganizationSource } from '#domain/instances/custom-claims.js';
import type { Instance } from '#domain/instances/instance.js';
import type { Membership } from '#domain/organizations/organization.js';
import { extraClaims } from '#domain/tokens/extra-claims.js';
import type { User } from '#domain/users/user.js';

/** A client, with the scopes of its request or of one of its tokens. */
export interface Recipient {
  instance: Instance;
  client: Client;
  scope: unknown;
}

const ORGANIZATION_CLAIMS = ['org_id', 'org_slug', 'org_roles', 'org_permissions'];

export function seesOrganization(recipient: Recipient): boolean {
  const { settings, apis } = recipient.instance;
  return settings.organizations !== 'off' && holds(recipient, claimScopeNames(apis).organization);
}

/** The organization's claims and the custom ones that this recipient may have. `claims_omitted` names no others. */
export function sharedClaims(
  recipient: Recipient,
  user: User,
  membership: Membership | null,
): Record<string, unknown> {
  const { roles, claims, apis } = recipient.instance;
  const seesOthers = holds(recipient, claimScopeNames(apis).customClaims);
  const shared = Object.entries(claims).filter(([, source]) => seesOthers || isOrganizationSource(source));
  return extraClaims(
    { roles, claims: Object.fromEntries(shared) },
    user,
    seesOrganization(recipient) ? membership : null,
  );
}

/** The names of all the claims that `sharedClaims` can give on this instance. */
export function sharedClaimNames({ settings, claims }: Instance): string[] {
  const isOn = settings.organizations !== 'off';
  const custom = Object.entries(claims).filter(([, source]) => isOn || !isOrganizationSource(source));
  const names = [...(isOn ? ORGANIZATION_CLAIMS : []), ...custom.map(([name]) => name)];
  return names.length === 0 ? [] : [...names, 'claims_omitted'];
}

/** How a consent records that its client may be given this organization. It never chooses one for a request. */
export function consentEntryFor({ apis }: Instance, organizationId: string): string {
  return `${organizationId} ${claimScopeNames(apis).organization}`;
}

/** A first-party client need not ask. Any other loses a scope as soon as its own `scope` is narrowed. */
function holds({ client, scope }: Recipient, name: string): boolean {
  if (client.first_party === true) return true;
  const isIn = (list: unknown): boolean => typeof list === 'string' && list.split(' ').includes(name);
  return isIn(scope) && (client.scope === undefined || isIn(client.scope));
}
