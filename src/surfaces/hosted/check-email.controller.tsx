import { Controller, Get, Post } from '@nestjs/common';
import { chosenPasswordProblem } from '#domain/credentials/password-rules.js';
import type { Challenge } from '#flows/sign-in/email/challenge.js';
import { EmailAnswers } from '#flows/sign-in/email/email-answers.js';
import { EmailRequests } from '#flows/sign-in/email/email-requests.js';
import { InvitedSignUps } from '#flows/sign-in/invited-sign-ups.js';
import { SignInPolicy } from '#flows/sign-in/sign-in-policy.js';
import { readSixDigits } from '#platform/validation/typed-code.js';
import {
  type FormState,
  afterRefusal,
  backToSignIn,
  spentNotice,
  typedValues,
} from '#surfaces/pages/form-state.js';
import { CurrentVisit, HostedPages } from '#surfaces/pages/page-access.js';
import type { Visit } from '#surfaces/pages/visit.js';
import { CheckEmailPage } from './check-email.page.js';

/** Where the browser that asked for a mail waits for its code. */
@Controller('check-email')
@HostedPages()
export class CheckEmailController {
  constructor(
    private readonly answers: EmailAnswers,
    private readonly requests: EmailRequests,
    private readonly signUps: InvitedSignUps,
    private readonly policy: SignInPolicy,
  ) {}

  @Get()
  async show(@CurrentVisit() visit: Visit): Promise<string> {
    const challenge = await this.resume(visit);
    return challenge.status === 'used' ? backToSignIn(visit, 'link_used') : this.render(visit, challenge, {});
  }

  @Post()
  async submit(@CurrentVisit() visit: Visit): Promise<string> {
    const challenge = await this.resume(visit);
    try {
      if (challenge.status === 'used') return backToSignIn(visit, 'link_used');
      if (visit.field('intent') === 'resend') {
        return visit.redirect(`${(await this.requests.resend(visit.attempt, challenge)).location}&again=1`);
      }
      return challenge.status === 'open'
        ? await this.answer(visit, challenge)
        : await this.render(visit, challenge, { status: 422 });
    } catch (refusal) {
      const spent = spentNotice(refusal);
      return spent ? backToSignIn(visit, spent) : this.render(visit, challenge, afterRefusal(visit, refusal));
    }
  }

  private async answer(visit: Visit, challenge: Challenge): Promise<string> {
    const { t } = visit;
    const [code, password] = [readSixDigits(visit.field('code')), visit.field('password')];
    const errors = {
      code: code === null ? t.fieldErrors.codeInvalid : undefined,
      password:
        challenge.purpose === 'reset' ? chosenPasswordProblem(password, challenge.email, visit) : undefined,
    };
    if (code === null || errors.password)
      return this.render(visit, challenge, {
        values: code === null ? typedValues(visit, 'code') : { code },
        errors,
        status: 422,
      });
    const result = await this.answers.answerWithCode(visit.attempt, challenge, code, password);
    if (typeof result !== 'string') return visit.conclude(result);
    return this.render(visit, challenge, { errors: { code: t.fieldErrors[result] }, status: 422 });
  }

  private async resume(visit: Visit): Promise<Challenge> {
    const challenge = await this.answers.findForBrowser(
      visit.instance,
      visit.query('challenge'),
      visit.device.browserId,
    );
    visit.resume(challenge.destination);
    return challenge;
  }

  private async render(visit: Visit, challenge: Challenge, state: FormState): Promise<string> {
    const { purpose } = challenge;
    const invited = (await this.signUps.linkedAddress(visit.attempt)) === challenge.email;
    const onlyIfKnown =
      purpose === 'reset' ||
      (purpose === 'sign-in' && !this.policy.offers(visit.instance, invited).signUpByCode);
    return visit.page(
      <CheckEmailPage visit={visit} challenge={challenge} onlyIfKnown={onlyIfKnown} state={state} />,
      { status: state.status },
    );
  }
}
