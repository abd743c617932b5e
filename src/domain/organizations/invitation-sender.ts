import { Injectable } from '@nestjs/common';
import { AuditLog } from '#domain/events/audit-log.js';
import type { AuditedTx } from '#domain/events/event.js';
import { pageUrl } from '#domain/instances/instance-hosts.js';
import type { Instance } from '#domain/instances/instance.js';
import { redirectProblem } from '#domain/instances/redirect-uri.js';
import { MANAGE_MEMBERS, accessOf, memberRoles } from '#domain/instances/roles.js';
import { isDomainAllowed } from '#domain/users/address-policy.js';
import { isPlaceholder } from '#domain/users/email-address.js';
import { readEmailAddress } from '#domain/users/typed-email.js';
import { UsersRepository } from '#domain/users/users.repository.js';
import { Database } from '#platform/database/database.js';
import type { Db, Tx } from '#platform/database/db.js';
import { RateLimiter } from '#platform/http/rate-limiter.js';
import { Mailer } from '#platform/mail/mailer.js';
import { InvalidInput } from '#platform/validation/public-error.js';
import {
  type Authority,
  type Mandate,
  Mandates,
  actorOf,
  definedRoles,
  requireWithinOwn,
} from './authority.js';
import type { InvitationInput } from './inputs.js';
import { type InvitationTerms, invitationLetter, invitationOrigin } from './invitation-letter.js';
import {
  type Invitation,
  type InvitationScope,
  OrganizationInvitationsRepository,
} from './invitations.repository.js';
import { MembershipsRepository } from './memberships.repository.js';
import { recordInvitationEvent } from './organization-events.js';
import { OrganizationRefused, invitationNotFound, organizationNotFound, refusedField } from './refusals.js';

const DEFAULT_SECONDS = 7 * 86_400;
const MAX_INVITATIONS = 100_000;
/** With open sign-up, anyone can make an organization and have this server mail a stranger. */
const MAX_SENT_BY_MEMBER_A_DAY = { verified: 200, unverified: 20 };

/** Makes and withdraws invitations. A null `reference` means those to the instance alone, which only the app handles. */
@Injectable()
export class InvitationSender {
  constructor(
    private readonly database: Database,
    private readonly audit: AuditLog,
    private readonly invitations: OrganizationInvitationsRepository,
    private readonly users: UsersRepository,
    private readonly memberships: MembershipsRepository,
    private readonly mandates: Mandates,
    private readonly limiter: RateLimiter,
    private readonly mailer: Mailer,
  ) {}

  /** It replaces an earlier invitation of the same address. Never show `url` to a member: they are not its addressee. */
  async invite(
    authority: Authority,
    reference: string | null,
    input: InvitationInput,
  ): Promise<{ invitation: Invitation; url: string }> {
    const { instance, userId } = authority;
    const { send_mail: sendsMail = true, expires_in: seconds = DEFAULT_SECONDS, language } = input;
    await this.countMembersMail(authority);
    const made = await this.audit.transaction(actorOf(authority), async (tx) => {
      const mandate = await this.lock(tx, authority, reference);
      const scope = { instanceId: instance.id, orgId: mandate?.organization.id ?? null };
      const fields = { ...fieldsIn(instance, mandate, input), invitedBy: userId ?? null };
      const earlier = await this.makeRoom(tx, scope, mandate, fields.email);
      if (sendsMail && !(await this.admitMail(tx, instance, fields.email))) return null;

      if (earlier) await this.withdraw(tx, earlier);
      const expiresAt = new Date(Date.now() + seconds * 1000);
      const { invitation, key } = await this.invitations.create(tx, { ...scope, ...fields, expiresAt });
      recordInvitationEvent(tx, 'invitation.created', invitation);
      const url = pageUrl(instance, `/invitation?key=${key}`);
      if (sendsMail) {
        const terms = await this.termsOf(tx, instance, invitation);
        const letter = invitationLetter(instance, mandate?.organization ?? null, terms, {
          url,
          seconds,
          language,
        });
        await this.mailer.queue(tx, fields.email, letter.origin, letter);
      }
      return { invitation, url };
    });
    if (made) return made;
    throw refusedField(
      'mail_quota_exceeded',
      'send_mail',
      'must be false, since today’s mail quota is used up',
    );
  }

  revoke(authority: Authority, reference: string | null, id: string): Promise<void> {
    return this.audit.transaction(actorOf(authority), async (tx) => {
      const mandate = await this.lock(tx, authority, reference);
      const scope = { instanceId: authority.instance.id, orgId: mandate?.organization.id ?? null };
      const invitation = await this.invitations.find(tx, scope, id);
      if (invitation && mandate) requireWithinOwn(mandate, invitation.roles);
      if (!invitation || !(await this.withdraw(tx, invitation))) throw invitationNotFound();
    });
  }

  /** Anyone can sign up with another's address, so an unproven one is never named as the inviter. */
  async termsOf(db: Db, instance: Instance, { roles, invitedBy }: Invitation): Promise<InvitationTerms> {
    const sender =
      invitedBy === null ? null : await this.users.find(db, { instanceId: instance.id, id: invitedBy });
    const isProven = sender?.emailVerifiedAt && !isPlaceholder(sender.email);
    return { roles: accessOf(instance, roles).roles, inviter: isProven ? sender.email : null };
  }

  private async lock(tx: Tx, authority: Authority, reference: string | null): Promise<Mandate | null> {
    if (reference !== null) return this.mandates.lock(tx, authority, reference, MANAGE_MEMBERS);
    if (authority.userId !== undefined) throw organizationNotFound();
    await tx.lock(`invitations ${authority.instance.id}`);
    return null;
  }

  /** Checks that an address can be invited, and returns the invitation that the new one would replace. */
  private async makeRoom(
    tx: Tx,
    scope: InvitationScope,
    mandate: Mandate | null,
    email: string,
  ): Promise<Invitation | null> {
    const user = mandate && (await this.users.findByEmail(tx, scope.instanceId, email));
    if (user && (await this.memberships.find(tx, user, mandate.organization.id)))
      throw refusedField('already_member', 'email', 'belongs to a member already');
    const earlier = await this.invitations.findByEmail(tx, scope, email);
    if (earlier && mandate) requireWithinOwn(mandate, earlier.roles);
    if (!earlier && (await this.invitations.count(tx, scope)) >= MAX_INVITATIONS)
      throw new OrganizationRefused(
        'too_many_invitations',
        `There can be at most ${MAX_INVITATIONS} invitations`,
      );
    return earlier;
  }

  /** After a refusal the transaction must commit, since it may hold the event that reports the quota. */
  private admitMail(tx: Tx, instance: Instance, email: string): Promise<boolean> {
    if (!this.mailer.available)
      throw refusedField('mail_unavailable', 'send_mail', 'must be false, since this server has no SMTP_URL');
    return this.mailer.admit(tx, email, invitationOrigin(instance), 1);
  }

  private async countMembersMail({ instance, userId }: Authority): Promise<void> {
    if (userId === undefined) return;
    const sender = await this.users.find(this.database, { instanceId: instance.id, id: userId });
    await this.limiter.admit(
      { instanceId: instance.id, name: 'member invitation', subject: userId, seconds: 86_400 },
      MAX_SENT_BY_MEMBER_A_DAY[sender?.emailVerifiedAt ? 'verified' : 'unverified'],
    );
  }

  private async withdraw(tx: AuditedTx, invitation: Invitation): Promise<boolean> {
    const deleted = await this.invitations.delete(tx, invitation);
    if (deleted) recordInvitationEvent(tx, 'invitation.revoked', invitation);
    return deleted;
  }
}

function fieldsIn(
  instance: Instance,
  mandate: Mandate | null,
  input: InvitationInput,
): Pick<Invitation, 'email' | 'roles' | 'redirectUri'> {
  const email = readEmailAddress(input.email);
  if (email === null)
    throw refusedField('invalid_email', 'email', 'must be an address like name@example.com');
  if (!isDomainAllowed(instance.settings, email))
    throw refusedField(
      'domain_not_allowed',
      'email',
      'is outside allowed_email_domains, so it could not sign in',
    );

  if (!mandate && input.roles?.length)
    throw new InvalidInput('roles', 'can be given only for an organization');
  const roles = mandate ? definedRoles(instance, input.roles ?? memberRoles(instance)) : [];
  if (mandate) requireWithinOwn(mandate, roles);

  const redirectUri = input.redirect_uri ?? null;
  const problem = redirectUri === null ? null : redirectProblem(redirectUri, instance);
  if (problem !== null) throw new InvalidInput('redirect_uri', problem);
  return { email, roles, redirectUri };
}
