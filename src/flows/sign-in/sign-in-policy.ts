import { Injectable } from '@nestjs/common';
import type { Instance } from '#domain/instances/instance.js';
import { isDomainAllowed } from '#domain/users/address-policy.js';
import { Mailer } from '#platform/mail/mailer.js';
import { type Notice, SignInRefused } from './attempt.js';

/** What an instance lets people do by address. Pages draw from this and flows enforce it, so the two agree. */
export interface Offers {
  password: boolean;
  emailCode: boolean;
  reset: boolean;
  signUp: boolean;
  signUpPassword: 'required' | 'optional' | 'none';
  /** Whether an emailed code alone may create an account. */
  signUpByCode: boolean;
}

@Injectable()
export class SignInPolicy {
  constructor(private readonly mailer: Mailer) {}

  /** `invited` is for an address that has an invitation, which opens a closed sign-up. */
  offers({ settings }: Instance, invited = false): Offers {
    const password = settings.allow_email_signin && settings.allow_password_signin;
    const emailCode = settings.allow_email_signin && settings.allow_email_code && this.mailer.available;
    const passwordless = emailCode && (!settings.require_password_signup || !password);
    const isClosed = settings.signup_mode !== 'open';
    // An account that could never sign in again is not made.
    const signUp = settings.allow_email_signup && (!isClosed || invited) && (password || passwordless);
    return {
      password,
      emailCode,
      reset: password && this.mailer.available,
      signUp,
      signUpPassword: !passwordless ? 'required' : password ? 'optional' : 'none',
      // A closed sign-up shows no form to someone who comes without their link, so a code must be enough for them.
      signUpByCode: signUp && (isClosed ? emailCode : passwordless),
    };
  }

  require(instance: Instance, offer: Exclude<keyof Offers, 'signUpPassword'>, invited = false): void {
    if (this.offers(instance, invited)[offer]) return;
    const isSignUp = offer === 'signUp' || offer === 'signUpByCode';
    if (isSignUp && instance.settings.signup_mode === 'closed') throw new SignInRefused('signup_closed');
    if (offer === 'emailCode' || offer === 'reset') this.requireMail('mail_unavailable');
    throw new SignInRefused('method_disabled');
  }

  /** Whether the instance takes this method, named as a session's `provider` names it. */
  isEnabled(instance: Instance, method: string): boolean {
    if (method === 'password') return this.offers(instance).password;
    if (method === 'email') return this.offers(instance).emailCode;
    if (method === 'passkey') return instance.settings.allow_passkeys;
    return instance.connections.some(({ name, enabled }) => enabled && name === method);
  }

  requireMail(notice: Notice): void {
    if (!this.mailer.available) throw new SignInRefused(notice);
  }
}

export function refuseClosedSignUp({ settings }: Instance, invited = false): void {
  if (settings.signup_mode !== 'open' && !invited) throw new SignInRefused('signup_closed');
}

export function refuseOtherDomain({ settings }: Instance, email: string): void {
  if (!isDomainAllowed(settings, email)) throw new SignInRefused('domain_not_allowed');
}
