import type { Instance } from '#domain/instances/instance.js';
import { type Access, accessOf } from '#domain/instances/roles.js';
import { ORGANIZATION_ID } from '#domain/organizations/organization.js';
import type { Bearer } from '#domain/sessions/bearers.repository.js';
import type { VerifiedClaims } from '#domain/tokens/verify-token.js';
import { type Schema, listOf, nullable, object, oneOf, string } from '#platform/http/operation.js';

interface VerifiedOrganization extends Access {
  id: string;
  slug: string | null;
  status: 'active' | 'removed';
}

export const VERIFIED_ORGANIZATION: Schema = {
  ...nullable(
    object({
      id: string,
      slug: nullable(string),
      status: oneOf('active', 'removed'),
      roles: listOf(string),
      permissions: listOf(string),
    }),
  ),
  description:
    'The membership as it is now, or null for a token without an organization. ' +
    'Roles and permissions are empty unless both the membership and the session are active.',
};

/** The id to look up with the session, if any. Apps can sign tokens too, so the claim may hold anything. */
export function organizationToRead({ settings }: Instance, { org_id: id }: VerifiedClaims): string | null {
  return settings.organizations !== 'off' && typeof id === 'string' && ORGANIZATION_ID.test(id) ? id : null;
}

/**
 * Undefined, and so absent from the answer, where organizations are off. A token from before they were turned off
 * still names one, which is not looked up and so reads as removed.
 */
export function describeOrganization(
  instance: Instance,
  { org_id: id, org_slug: slugAtIssue }: VerifiedClaims,
  { organizationSlug, organizationRoles }: Bearer,
  sessionStands: boolean,
): VerifiedOrganization | null | undefined {
  if (typeof id !== 'string') return instance.settings.organizations === 'off' ? undefined : null;
  const { roles, permissions } = accessOf(instance, sessionStands ? (organizationRoles ?? []) : []);
  return {
    id,
    slug: organizationSlug ?? (typeof slugAtIssue === 'string' ? slugAtIssue : null),
    status: organizationRoles ? 'active' : 'removed',
    roles,
    permissions,
  };
}
