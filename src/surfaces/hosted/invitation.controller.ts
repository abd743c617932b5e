import { Controller, Get, Post } from '@nestjs/common';
import type { InvitationTerms } from '#domain/organizations/invitation-letter.js';
import { InvitationSender } from '#domain/organizations/invitation-sender.js';
import { OrganizationInvitations } from '#domain/organizations/invitations.js';
import type { OpenInvitation } from '#domain/organizations/invitations.repository.js';
import { OrganizationRefused } from '#domain/organizations/refusals.js';
import type { SignedIn } from '#domain/sessions/session.js';
import { pathWith } from '#flows/sign-in/destination.js';
import { AddressChanges } from '#flows/sign-in/email/address-changes.js';
import { OrganizationFlow } from '#flows/sign-in/organization-flow.js';
import { SessionFlow } from '#flows/sign-in/session-flow.js';
import { Database } from '#platform/database/database.js';
import { PageError } from '#platform/http/page-error.js';
import { runFormAction } from '#surfaces/pages/form-actions.js';
import type { FormState } from '#surfaces/pages/form-state.js';
import { CurrentVisit, HostedPages } from '#surfaces/pages/page-access.js';
import type { Visit } from '#surfaces/pages/visit.js';
import { InvitationPage } from './invitation.page.js';
import { afterRefusedJoin } from './organization-pages.js';

interface Opened {
  invitation: OpenInvitation;
  terms: InvitationTerms;
  current: SignedIn | null;
}

/**
 * Where an invitation's link leads. The link proves nothing, so its reader signs in or up in the usual way, comes back
 * here, and accepts. Mail scanners fetch links, so a GET changes nothing.
 */
@Controller('invitation')
@HostedPages()
export class InvitationController {
  constructor(
    private readonly database: Database,
    private readonly sessions: SessionFlow,
    private readonly invitations: OrganizationInvitations,
    private readonly sender: InvitationSender,
    private readonly addresses: AddressChanges,
    private readonly flow: OrganizationFlow,
  ) {}

  @Get()
  async show(@CurrentVisit() visit: Visit): Promise<string> {
    return render(visit, await this.open(visit), {});
  }

  @Post()
  async submit(@CurrentVisit() visit: Visit): Promise<string> {
    const opened = await this.open(visit);
    const { invitation, current } = opened;
    const showAgain = (): string => visit.redirect(visit.destination.redirectUri);
    if (current?.user.email !== invitation.email || invitation.id !== visit.field('invitation'))
      return showAgain();
    try {
      return visit.conclude(
        await runFormAction(visit, {
          accept: () => this.flow.acceptByLink(visit.attempt, current, invitation),
          confirm: () => this.addresses.requestOwn(visit.attempt, current),
        }),
      );
    } catch (refusal) {
      // The page says what stands in the way: the invitation is gone, or the address is not proven.
      if (refusal instanceof OrganizationRefused && refusal.reason.startsWith('invitation_'))
        return showAgain();
      return render(visit, opened, afterRefusedJoin(visit, refusal));
    }
  }

  /** Also makes this page the visit's destination, so that every sign-in that it offers comes back. */
  private async open(visit: Visit): Promise<Opened> {
    const { instance, t } = visit;
    const current = await this.sessions.use(instance, visit.sessionCookie);
    const key = visit.query('key');
    // A sign-in that had to start again in another browser comes back without the key.
    const [invitation] =
      key === '' && current
        ? await this.flow.invitationsOf(instance, current.user)
        : [await this.invitations.open(this.database, instance, key)];
    if (!invitation) throw new PageError(400, 'dead_invitation', (errors) => errors.deadInvitation);
    const language = visit.query('ui_locales') === '' ? undefined : { ui_locales: t.lang };
    visit.resume({
      return_to: pathWith('/invitation', { ...(key !== '' && { key }), ...language }),
      ...language,
    });
    return { invitation, terms: await this.sender.termsOf(this.database, instance, invitation), current };
  }
}

function render(visit: Visit, { invitation, terms, current }: Opened, { notice, status }: FormState): string {
  return visit.page(InvitationPage({ visit, invitation, terms, user: current?.user, notice }), {
    status,
    formsLeave: true,
  });
}
