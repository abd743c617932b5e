import type { KoaContextWithOIDC } from 'oidc-provider';
import type { Membership } from '#domain/organizations/organization.js';

/**
 * The membership that each request's codes, tokens and claims are for. It is null for no organization, and absent while
 * that is not settled, as it always is with organizations off.
 */
export const memberships = new WeakMap<KoaContextWithOIDC, Membership | null>();

/** What Clowk adds to the library's codes and tokens. Those of an earlier release have no organization. */
export interface HeldOrganization {
  organizationId?: string;
}
