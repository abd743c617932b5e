import { Injectable } from '@nestjs/common';
import { OrganizationInvitations } from '#domain/organizations/invitations.js';
import { MembershipEditor } from '#domain/organizations/membership-editor.js';
import { MembershipsRepository } from '#domain/organizations/memberships.repository.js';
import { type Membership, NO_ORGANIZATION } from '#domain/organizations/organization.js';
import type { SignIn } from './attempt.js';

/** The last of the `SignInSteps`. They follow every check of the user, so a sign-in that is half done joins nothing. */
@Injectable()
export class OrganizationSteps {
  constructor(
    private readonly invitations: OrganizationInvitations,
    private readonly members: MembershipEditor,
    private readonly memberships: MembershipsRepository,
  ) {}

  async acceptInvitation({ tx, instance, user, proof }: SignIn): Promise<null> {
    if (proof.kind === 'session' && proof.invitation)
      await this.invitations.accept(tx, instance, proof.invitation, user);
    return null;
  }

  async autoJoin({ tx, instance, user }: SignIn): Promise<null> {
    await this.members.autoJoin(tx, instance, user);
    return null;
  }

  /** Someone whose organization is not settled still gets a session, and goes on to the picker with it. */
  async choose(signIn: SignIn): Promise<null> {
    if (signIn.destination.kind === 'app') signIn.membership = await this.membershipFor(signIn);
    return null;
  }

  /** Undefined when the user has to choose, or is not a member of the organization that was named. */
  private async membershipFor({
    tx,
    instance,
    destination,
    user,
  }: SignIn): Promise<Membership | null | undefined> {
    const mode = instance.settings.organizations;
    const named = destination.params.organization;
    if (mode === 'off' || (mode === 'optional' && named === NO_ORGANIZATION)) return null;
    if (named !== undefined && named !== NO_ORGANIZATION)
      return (await this.memberships.find(tx, user, named)) ?? undefined;
    const [first, second] = await this.memberships.firstOf(tx, user, 2);
    if (first) return second ? undefined : first;
    return mode === 'optional' ? null : undefined;
  }
}
