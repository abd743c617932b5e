import { Injectable } from '@nestjs/common';
import { ConsentsRepository } from '#domain/clients/consents.repository.js';
import { AuditLog } from '#domain/events/audit-log.js';
import { userAt } from '#domain/events/event.js';
import type { Instance } from '#domain/instances/instance.js';
import { MembershipEditor } from '#domain/organizations/membership-editor.js';
import { MembershipsRepository } from '#domain/organizations/memberships.repository.js';
import type { Membership } from '#domain/organizations/organization.js';
import { RemovalsRepository } from '#domain/organizations/removals.repository.js';
import { RefreshOrganization } from '#domain/tokens/refresh-organization.js';
import type { User, UserKey } from '#domain/users/user.js';
import { UsersRepository } from '#domain/users/users.repository.js';
import { MembershipChoice } from '#flows/sign-in/membership-choice.js';
import { Database } from '#platform/database/database.js';
import { PublicError } from '#platform/validation/public-error.js';
import { type Recipient, consentEntryFor, seesOrganization } from './claim-sharing.js';

/**
 * Decides which organization a client's code or token is for. A client that does not see the organization has no say
 * in it and gets none, though where one is required its user must still belong to some organization.
 */
@Injectable()
export class ClientOrganizations {
  constructor(
    private readonly database: Database,
    private readonly audit: AuditLog,
    private readonly users: UsersRepository,
    private readonly consents: ConsentsRepository,
    private readonly memberships: MembershipsRepository,
    private readonly removals: RemovalsRepository,
    private readonly members: MembershipEditor,
    private readonly signInChoice: MembershipChoice,
    private readonly tokenChoice: RefreshOrganization,
  ) {}

  /** A request that finds a session takes no sign-in steps, so it joins here. With nothing to join, this is one read. */
  async autoJoin(instance: Instance, user: User, ipAddress: string): Promise<void> {
    if ((await this.removals.findJoinable(this.database, user)) === null) return;
    await this.database.shares.inTurn(instance, () =>
      this.audit.transaction(userAt({ ipAddress }), async (tx) => {
        const locked = await this.users.lock(tx, user);
        if (locked?.status === 'active') await this.members.autoJoin(tx, instance, locked);
      }),
    );
  }

  /** Null for no organization, and undefined when the user must first see a page. */
  forAuthorization(
    recipient: Recipient,
    user: UserKey,
    named: string | undefined,
  ): Promise<Membership | null | undefined> {
    const { instance } = recipient;
    return seesOrganization(recipient)
      ? this.signInChoice.settle(this.database, instance, user, named)
      : this.behindToken(instance, user, undefined);
  }

  /** For a code or a refresh token that holds one organization and may name another. A refusal is a `PublicError`. */
  async forExchange(
    recipient: Recipient,
    user: UserKey,
    held: string | undefined,
    named: string | undefined,
  ): Promise<Membership | null> {
    const { instance, client } = recipient;
    const choose = (): Promise<Membership | null> =>
      this.tokenChoice.membershipFor(instance, user.id, named ?? held ?? null);
    if (client.first_party === true) return choose();

    const membership = seesOrganization(recipient)
      ? await choose().catch(withoutReason)
      : await this.behindToken(instance, user, held);
    if (membership === undefined) throw notShared();
    if (membership === null || membership.organization.id === held) return membership;
    const consented = await this.consents.scopesOf(this.database, user, client.clientId);
    if (!consented.includes(consentEntryFor(instance, membership.organization.id))) throw notShared();
    return membership;
  }

  /** A token's membership as it is now. Null for a token that needs none, and undefined when it has ended. */
  async behindToken(
    { settings }: Instance,
    user: UserKey,
    held: string | undefined,
  ): Promise<Membership | null | undefined> {
    if (settings.organizations === 'off') return null;
    if (held !== undefined) return (await this.memberships.find(this.database, user, held)) ?? undefined;
    if (settings.organizations === 'optional') return null;
    return (await this.memberships.countOf(this.database, user)) > 0 ? null : undefined;
  }
}

/** A third-party client gets one answer to every refusal, so that it cannot find out where its user belongs. */
function notShared(): PublicError {
  const message = 'The user is not a member of the organization, or has not shared it with this client';
  return new PublicError(403, 'not_a_member', message);
}

function withoutReason(error: unknown): undefined {
  if (error instanceof PublicError && error.status < 500) return undefined;
  throw error;
}
