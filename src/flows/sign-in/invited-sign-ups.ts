import { Injectable } from '@nestjs/common';
import type { AuditedTx } from '#domain/events/event.js';
import type { Instance } from '#domain/instances/instance.js';
import { OrganizationInvitations } from '#domain/organizations/invitations.js';
import type { OpenInvitation } from '#domain/organizations/invitations.repository.js';
import { OrganizationRefused } from '#domain/organizations/refusals.js';
import type { SignUpCheck, User } from '#domain/users/user.js';
import { Database } from '#platform/database/database.js';
import type { Db } from '#platform/database/db.js';
import { type Attempt, SignInRefused } from './attempt.js';
import { invitationKeyOf } from './destination.js';

/** How an invitation opens a closed sign-up: for one account at its own address, and only once that is proven. */
@Injectable()
export class InvitedSignUps {
  constructor(
    private readonly database: Database,
    private readonly invitations: OrganizationInvitations,
  ) {}

  /** The address of the invitation whose link began this sign-in. Its holder knows that address, so pages may show it. */
  async linkedAddress(attempt: Attempt): Promise<string | undefined> {
    return (await this.linked(this.database, attempt))?.email;
  }

  /** Whether an invitation opens the sign-up for an address that nobody has proven yet. No page may show the answer. */
  async opensFor(instance: Instance, email: string): Promise<boolean> {
    return (await this.opening(this.database, instance, email)).length > 0;
  }

  /**
   * Runs `claim`, which finds or creates the user of a proven address. Before one is created, `allow` is told whether
   * an invitation opens the sign-up, and throws to refuse it.
   */
  async admit(
    tx: AuditedTx,
    attempt: Attempt,
    allow: (invited: boolean) => void,
    claim: (check: SignUpCheck) => Promise<User>,
  ): Promise<User> {
    let invitations: OpenInvitation[] = [];
    const user = await claim(async (email) => {
      invitations = await this.opening(tx, attempt.instance, email);
      allow(invitations.length > 0);
    });
    if (invitations.length > 0 && !(await this.invitations.useForSignUp(tx, user)))
      throw new SignInRefused('signup_closed');
    const toInstance = invitations.find(({ orgId }) => orgId === null);
    if (toInstance) await this.spend(tx, attempt, toInstance, user);
    return user;
  }

  /** Signing up is all that an invitation to the instance alone offers. One whose link was opened is spent on its page. */
  private async spend(
    tx: AuditedTx,
    attempt: Attempt,
    invitation: OpenInvitation,
    user: User,
  ): Promise<void> {
    if ((await this.linked(tx, attempt))?.id === invitation.id) return;
    await this.invitations.accept(tx, attempt.instance, invitation, user).catch((error: unknown) => {
      // It was withdrawn a moment ago.
      throw error instanceof OrganizationRefused ? new SignInRefused('signup_closed') : error;
    });
  }

  private async opening(db: Db, instance: Instance, email: string): Promise<OpenInvitation[]> {
    if (instance.settings.signup_mode === 'open') return [];
    return (await this.invitations.pendingFor(db, instance, email)).filter(({ userId }) => userId === null);
  }

  private async linked(db: Db, { instance, destination }: Attempt): Promise<OpenInvitation | null> {
    const key = invitationKeyOf(destination);
    return key === null ? null : this.invitations.open(db, instance, key);
  }
}
