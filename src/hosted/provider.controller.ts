import { Controller, Get } from '@nestjs/common';
import { secretsEqual } from '../crypto/digest.js';
import { withParams } from '../instances/redirect-uri.js';
import { SignInRefused } from '../sign-in/attempt.js';
import { ProviderFlow } from '../sign-in/provider-flow.js';
import { backToSignIn } from './form-state.js';
import { CurrentVisit, HostedPages } from './hosted-access.js';
import { CHOSEN_ON_PAGE } from './provider-buttons.js';
import type { Visit } from './visit.js';

@Controller('oauth')
@HostedPages()
export class ProviderController {
  constructor(private readonly flow: ProviderFlow) {}

  @Get('authorize')
  async authorize(@CurrentVisit() visit: Visit): Promise<string> {
    const provider = visit.query('provider');
    if (provider === '') return visit.redirect(visit.link('/sign-in'));
    const chosenOnPage = secretsEqual(visit.query('chosen'), visit.browserToken(CHOSEN_ON_PAGE));
    try {
      return visit.redirect(await this.flow.begin(visit.attempt, provider, chosenOnPage));
    } catch (error) {
      return refused(visit, provider, error);
    }
  }

  @Get('relay')
  async relay(@CurrentVisit() visit: Visit): Promise<string> {
    const { instance, device } = visit;
    const returned = await this.flow.collect(
      instance,
      device.browserId,
      visit.query('attempt'),
      visit.query('handle'),
    );
    visit.resume(returned.request.destination);
    try {
      return visit.conclude(await this.flow.finish(visit.attempt, returned));
    } catch (error) {
      if (returned.request.linkSessionId !== undefined && error instanceof SignInRefused) {
        return visit.redirect(
          withParams(visit.destination.redirectUri, { notice: error.notice, provider: returned.connection }),
        );
      }
      return refused(visit, returned.connection, error);
    }
  }
}

function refused(visit: Visit, provider: string, error: unknown): string {
  if (!(error instanceof SignInRefused)) throw error;
  return backToSignIn(visit, error.notice, provider);
}
