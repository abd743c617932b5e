import { Injectable } from '@nestjs/common';
import type { Instance } from '#domain/instances/instance.js';
import { MembershipsRepository } from '#domain/organizations/memberships.repository.js';
import { type Membership, NO_ORGANIZATION } from '#domain/organizations/organization.js';
import type { UserKey } from '#domain/users/user.js';
import type { Db } from '#platform/database/db.js';

/** Decides which organization a sign-in or an OpenID Connect request is for, when that needs no page. */
@Injectable()
export class MembershipChoice {
  constructor(private readonly memberships: MembershipsRepository) {}

  /** Null for no organization. Undefined when the user has to choose, or is not a member of the one that was named. */
  async settle(
    db: Db,
    instance: Instance,
    user: UserKey,
    named: string | undefined,
  ): Promise<Membership | null | undefined> {
    const mode = instance.settings.organizations;
    if (mode === 'off' || (mode === 'optional' && named === NO_ORGANIZATION)) return null;
    if (named !== undefined && named !== NO_ORGANIZATION)
      return (await this.memberships.find(db, user, named)) ?? undefined;
    const [first, second] = await this.memberships.firstOf(db, user, 2);
    if (first) return second ? undefined : first;
    return mode === 'optional' ? null : undefined;
  }
}
