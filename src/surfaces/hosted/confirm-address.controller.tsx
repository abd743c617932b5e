import { Controller, Get, Post } from '@nestjs/common';
import type { SignedIn } from '#domain/sessions/session.js';
import { AddressChanges } from '#flows/sign-in/email/address-changes.js';
import { SessionFlow } from '#flows/sign-in/session-flow.js';
import { notFound } from '#platform/http/page-error.js';
import { Mailer } from '#platform/mail/mailer.js';
import { Alert } from '#platform/ui/components/alert.js';
import { CardPage } from '#platform/ui/components/card-page.js';
import { ConfirmAddress, canConfirmAddress } from '#surfaces/pages/confirm-address.js';
import { type FormState, afterRefusal } from '#surfaces/pages/form-state.js';
import { CurrentVisit, HostedPages } from '#surfaces/pages/page-access.js';
import type { Visit } from '#surfaces/pages/visit.js';
import { whileSignedIn } from './organization-pages.js';

/** Mails a code for the notice on the organization pages. Its own page is seen only when that mail is refused. */
@Controller('confirm-address')
@HostedPages()
export class ConfirmAddressController {
  constructor(
    private readonly sessions: SessionFlow,
    private readonly addresses: AddressChanges,
    private readonly mailer: Mailer,
  ) {}

  @Get()
  show(@CurrentVisit() visit: Visit): Promise<string> {
    return this.whileUnconfirmed(visit, (current, back) => render(visit, current, back, {}));
  }

  @Post()
  submit(@CurrentVisit() visit: Visit): Promise<string> {
    return this.whileUnconfirmed(visit, async (current, back) => {
      try {
        return visit.conclude(await this.addresses.requestOwn(visit.attempt, current));
      } catch (refusal) {
        return render(visit, current, back, afterRefusal(visit, refusal));
      }
    });
  }

  /** A confirmation gives no token, so it can end only at a page of Clowk's own. */
  private whileUnconfirmed(
    visit: Visit,
    respond: (current: SignedIn, back: string) => Promise<string> | string,
  ): Promise<string> {
    return whileSignedIn(visit, this.sessions, (current) => {
      const { params, redirectUri } = visit.destination;
      if (params.return_to === undefined) throw notFound();
      return canConfirmAddress(current.user, this.mailer.available)
        ? respond(current, params.return_to)
        : visit.redirect(redirectUri);
    });
  }
}

function render(visit: Visit, { user }: SignedIn, back: string, { notice, status }: FormState): string {
  const { t } = visit;
  return visit.page(
    <CardPage
      context={visit.context}
      title={t.challenge.verifyTitle}
      footer={<a href={visit.destination.redirectUri}>{t.common.cancel}</a>}
    >
      <Alert>{notice}</Alert>
      <ConfirmAddress visit={visit} user={user} back={back} hasMail />
    </CardPage>,
    { status },
  );
}
