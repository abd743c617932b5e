import type { Instance } from '../instances/instance.js';
import { isPlaceholder } from '../users/email-address.js';
import type { User } from '../users/user.js';
import { SignInRefused } from './attempt.js';

export function offersPasswordSignIn({ settings }: Instance): boolean {
  return settings.allow_email_signin && settings.allow_password_signin;
}

export function offersEmailSignUp(instance: Instance): boolean {
  return instance.settings.allow_email_signup && offersPasswordSignIn(instance);
}

export function refuseBlockedUser(user: User): void {
  if (user.status !== 'active') throw new SignInRefused('user_blocked');
}

export function refuseUnverifiedAddress(
  { settings }: Instance,
  user: Pick<User, 'email' | 'emailVerifiedAt'>,
): void {
  if (settings.require_email_verification && user.emailVerifiedAt === null && !isPlaceholder(user.email)) {
    throw new SignInRefused('verification_unavailable');
  }
}
