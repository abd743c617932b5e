import { Controller, Get, Post } from '@nestjs/common';
import { InvitationSender } from '#domain/organizations/invitation-sender.js';
import { MembershipsRepository } from '#domain/organizations/memberships.repository.js';
import { MAX_NAME_LENGTH, NO_ORGANIZATION } from '#domain/organizations/organization.js';
import { invitationNotFound } from '#domain/organizations/refusals.js';
import type { SignedIn } from '#domain/sessions/session.js';
import type { Outcome } from '#flows/sign-in/attempt.js';
import { notAMember } from '#flows/sign-in/broken-sign-in.js';
import { withoutOrganization } from '#flows/sign-in/destination.js';
import { OrganizationFlow } from '#flows/sign-in/organization-flow.js';
import { PickerRepository } from '#flows/sign-in/picker.repository.js';
import { SessionFlow } from '#flows/sign-in/session-flow.js';
import { Database } from '#platform/database/database.js';
import { Mailer } from '#platform/mail/mailer.js';
import { toPlainText } from '#platform/validation/text.js';
import { runFormAction } from '#surfaces/pages/form-actions.js';
import type { FormState } from '#surfaces/pages/form-state.js';
import { CurrentVisit, HostedPages } from '#surfaces/pages/page-access.js';
import type { Visit } from '#surfaces/pages/visit.js';
import { ChooseOrganizationPage, NamedInvitationPage } from './choose-organization.page.js';
import { afterRefusedJoin, whileSignedIn } from './organization-pages.js';

/** The organization picker, where a sign-in goes when it cannot settle the organization itself. */
@Controller('choose-organization')
@HostedPages()
export class ChooseOrganizationController {
  constructor(
    private readonly database: Database,
    private readonly sessions: SessionFlow,
    private readonly memberships: MembershipsRepository,
    private readonly picker: PickerRepository,
    private readonly flow: OrganizationFlow,
    private readonly sender: InvitationSender,
    private readonly mailer: Mailer,
  ) {}

  @Get()
  show(@CurrentVisit() visit: Visit): Promise<string> {
    return whileSignedIn(visit, this.sessions, async (current) => {
      // Not from the destination, which keeps the parameter only on the way to an app.
      const named = visit.query('organization') || NO_ORGANIZATION;
      if (named === NO_ORGANIZATION || (await this.memberships.find(this.database, current.user, named)))
        return this.render(visit, current, {});
      return this.offerInvitation(visit, current, named);
    });
  }

  @Post()
  submit(@CurrentVisit() visit: Visit): Promise<string> {
    return whileSignedIn(visit, this.sessions, async (current) => {
      try {
        return visit.conclude(
          await runFormAction(visit, {
            default: () => this.flow.choose(visit.attempt, current, visit.field('organization')),
            accept: () => this.accept(visit, current),
          }),
        );
      } catch (refusal) {
        return this.render(visit, current, afterRefusedJoin(visit, refusal));
      }
    });
  }

  private async offerInvitation(visit: Visit, { user }: SignedIn, named: string): Promise<string> {
    const { instance, destination } = visit;
    const invitation = await this.flow.invitationTo(instance, user, named);
    if (!invitation) throw notAMember(destination.params);
    const terms = await this.sender.termsOf(this.database, instance, invitation);
    return visit.page(NamedInvitationPage({ visit, user, invitation, terms }));
  }

  private async accept(visit: Visit, current: SignedIn): Promise<Outcome> {
    const own = await this.flow.invitationsOf(visit.instance, current.user);
    const invitation = own.find(({ id }) => id === visit.field('invitation'));
    if (!invitation) throw invitationNotFound();
    return this.flow.acceptInPicker(visit.attempt, current, invitation);
  }

  private async render(visit: Visit, { user }: SignedIn, state: FormState): Promise<string> {
    visit.resume(withoutOrganization(visit.destination.params));
    const search = toPlainText(visit.query('q'), MAX_NAME_LENGTH);
    const list = await this.picker.list(user, search, Number.parseInt(visit.query('page')) || 1);
    const invitations = await this.flow.invitationsOf(visit.instance, user);
    const hasMail = this.mailer.available;
    const page = ChooseOrganizationPage({
      visit,
      user,
      list,
      search,
      invitations,
      hasMail,
      notice: state.notice,
    });
    return visit.page(page, { status: state.status });
  }
}
