import { Injectable } from '@nestjs/common';
import type { AuditedTx } from '#domain/events/event.js';
import type { Instance } from '#domain/instances/instance.js';
import { MANAGE_MEMBERS, accessOf, roleBeyond } from '#domain/instances/roles.js';
import type { User } from '#domain/users/user.js';
import { UsersRepository } from '#domain/users/users.repository.js';
import type { Db, Tx } from '#platform/database/db.js';
import {
  type Invitation,
  type OpenInvitation,
  OrganizationInvitationsRepository,
} from './invitations.repository.js';
import { MembershipEditor } from './membership-editor.js';
import { MembershipsRepository } from './memberships.repository.js';
import { recordInvitationEvent } from './organization-events.js';
import { MAX_ROLES_OF_MEMBER, type Organization } from './organization.js';
import { OrganizationsRepository } from './organizations.repository.js';
import { OrganizationRefused, invitationNotFound, refusedField } from './refusals.js';

const MAX_SHOWN = 20;

/** Invitations as their addressees meet them. `InvitationSender` makes them. */
@Injectable()
export class OrganizationInvitations {
  constructor(
    private readonly invitations: OrganizationInvitationsRepository,
    private readonly organizations: OrganizationsRepository,
    private readonly memberships: MembershipsRepository,
    private readonly members: MembershipEditor,
    private readonly users: UsersRepository,
  ) {}

  /** By its link's key. Null unless it can still be accepted. */
  async open(db: Db, instance: Instance, key: string): Promise<OpenInvitation | null> {
    const [invitation] = await this.invitations.findUnexpired(db, instance.id, { key }, 1);
    return invitation && (await this.isBacked(db, instance, invitation)) ? invitation : null;
  }

  /** The newest that an address can accept. Show them only to someone who has proven it. */
  async pendingFor(db: Db, instance: Instance, email: string): Promise<OpenInvitation[]> {
    const open = [];
    for (const invitation of await this.invitations.findUnexpired(db, instance.id, { email }, MAX_SHOWN))
      if (await this.isBacked(db, instance, invitation)) open.push(invitation);
    return open;
  }

  /** An invitation opens a closed sign-up for one account. False when the address has none that is unused. */
  async useForSignUp(tx: Tx, user: User): Promise<boolean> {
    return (await this.invitations.tieTo(tx, user)) > 0;
  }

  /** Spends an invitation for a locked user who has proven its address. Someone who is a member already gains its roles. */
  async accept(tx: AuditedTx, instance: Instance, invitation: Invitation, user: User): Promise<void> {
    if (user.email !== invitation.email || user.emailVerifiedAt === null)
      throw new OrganizationRefused('invitation_for_other_address', 'The invitation is for another address');
    const { orgId } = invitation;
    const organization = orgId === null ? null : await this.organizations.lock(tx, instance.id, orgId);
    if (!(await this.isBacked(tx, instance, invitation)) || !(await this.invitations.spend(tx, invitation)))
      throw invitationNotFound();
    recordInvitationEvent(tx, 'invitation.accepted', invitation, user.id);
    if (organization)
      await this.grant(tx, instance, organization, user, accessOf(instance, invitation.roles).roles);
  }

  private async grant(
    tx: AuditedTx,
    instance: Instance,
    organization: Organization,
    user: User,
    roles: string[],
  ): Promise<void> {
    const held = (await this.memberships.find(tx, user, organization.id))?.roles;
    if (!held) {
      await this.members.join(tx, instance, organization, user, roles, 'invitation');
      return;
    }
    const together = [...new Set([...held, ...roles])];
    if (together.length > MAX_ROLES_OF_MEMBER)
      throw refusedField('too_many_roles', 'roles', `would be more than ${MAX_ROLES_OF_MEMBER}`);
    if (together.length > held.length)
      await this.members.changeRoles(tx, instance, organization, user.id, together);
  }

  /** A member's invitation stands only while they could send it again. */
  private async isBacked(
    db: Db,
    instance: Instance,
    { invitedBy, orgId, roles }: Invitation,
  ): Promise<boolean> {
    if (invitedBy === null || orgId === null) return true;
    if (instance.settings.organizations === 'off') return false;
    const sender = await this.users.find(db, { instanceId: instance.id, id: invitedBy });
    const own = sender?.status === 'active' && (await this.memberships.find(db, sender, orgId));
    if (!own) return false;
    const { permissions } = accessOf(instance, own.roles);
    return permissions.includes(MANAGE_MEMBERS) && roleBeyond(instance, permissions, roles) === undefined;
  }
}
