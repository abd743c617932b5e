import { Injectable } from '@nestjs/common';
import type { Instance } from '#domain/instances/instance.js';
import { MembershipsRepository } from '#domain/organizations/memberships.repository.js';
import { type Membership, NO_ORGANIZATION } from '#domain/organizations/organization.js';
import { Database } from '#platform/database/database.js';
import { InvalidInput, PublicError } from '#platform/validation/public-error.js';

/** Decides which organization an exchange or a refresh is for. The rotation statement holds the same rules in SQL. */
@Injectable()
export class RefreshOrganization {
  constructor(
    private readonly database: Database,
    private readonly memberships: MembershipsRepository,
  ) {}

  /** `named` is an id, a slug or `NO_ORGANIZATION`, and null when neither the request nor its token names any. */
  async membershipFor(instance: Instance, userId: string, named: string | null): Promise<Membership | null> {
    const { organizations } = instance.settings;
    if (organizations === 'off') return null;
    const user = { instanceId: instance.id, id: userId };
    if (named !== null && named !== NO_ORGANIZATION) {
      const membership = await this.memberships.find(this.database, user, named);
      if (!membership) throw notAMember();
      return membership;
    }
    if (organizations === 'optional') return null;
    if (named === NO_ORGANIZATION) throw organizationRequired('this instance gives no token without one');

    const [sole, another] = await this.memberships.firstOf(this.database, user, 2);
    if (!sole)
      throw organizationRequired('the user belongs to none, and must sign in again to create or join one');
    if (another) throw organizationRequired('the user belongs to several, so name one by its id or slug');
    return sole;
  }
}

/** An organization that does not exist gets the same answer, so that it does not tell which ones do. */
export function notAMember(): PublicError {
  return new PublicError(403, 'not_a_member', 'The user is not a member of this organization');
}

function organizationRequired(cause: string): PublicError {
  return new InvalidInput('organization', `is required: ${cause}`, 400, 'organization_required');
}
