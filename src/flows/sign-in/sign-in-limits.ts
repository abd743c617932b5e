import { Injectable } from '@nestjs/common';
import type { Instance } from '#domain/instances/instance.js';
import { SessionsRepository } from '#domain/sessions/sessions.repository.js';
import type { UserKey } from '#domain/users/user.js';
import { Database } from '#platform/database/database.js';
import { networkOf } from '#platform/http/client-address.js';
import { rateLimited } from '#platform/http/page-error.js';
import { type Count, type Counter, RateLimiter } from '#platform/http/rate-limiter.js';
import type { HalfDone, Origin } from './attempt.js';

/** A trip to a provider guesses nothing, and offices share an address. This only bounds the rows that trips write. */
const TRIPS_PER_SIGN_IN = 30;
const MINUTES_OF_MAIL_PER_DAY = 10;
const WRONG_CODES_PER_DAY = 20;
const SECOND_STEP_GUESSES = [
  [5, 300],
  [20, 86_400],
] as const;

/** In ten minutes, for one user. */
const ACCOUNT_CHANGES = { password: 10, other: 30 };
const FAILURES_PER_SOURCE = 10;
/** Past this many failures in an hour from all sources together, an account is under attack. */
const ATTACK_THRESHOLD = 20;
const FAILURES_PER_STRANGER_UNDER_ATTACK = 2;

@Injectable()
export class SignInLimits {
  constructor(
    private readonly database: Database,
    private readonly limiter: RateLimiter,
    private readonly sessions: SessionsRepository,
  ) {}

  admitSignIn(origin: Origin): Promise<void> {
    return this.limiter.admit(
      perNetwork(origin, 'sign-in'),
      origin.instance.settings.sign_in_attempts_per_minute,
    );
  }

  admitSignUp(origin: Origin): Promise<void> {
    return this.limiter.admit(
      perNetwork(origin, 'sign-up'),
      origin.instance.settings.sign_up_attempts_per_minute,
    );
  }

  admitProviderTrip(origin: Origin): Promise<void> {
    return this.limiter.admit(
      perNetwork(origin, 'trip'),
      origin.instance.settings.sign_in_attempts_per_minute * TRIPS_PER_SIGN_IN,
    );
  }

  /**
   * Limits mail to one address. The daily limit is for each network that asks, so a stranger who reaches it has not
   * locked the owner out. Sign-up mail is counted apart, because it carries no link that the owner could sign in with.
   */
  async admitMail({ instance, device }: Origin, email: string, kind: 'sign-in' | 'sign-up'): Promise<void> {
    const perMinute = instance.settings.reset_attempts_per_minute;
    const counter = { instanceId: instance.id, name: `mail ${kind}`, subject: email, seconds: 60 };
    // A reset that an administrator sends comes from no network.
    if (device.ipAddress !== '') {
      const daily = { ...counter, subject: `${email} ${networkOf(device.ipAddress)}`, seconds: 86_400 };
      await this.limiter.admit(daily, perMinute * MINUTES_OF_MAIL_PER_DAY);
    }
    await this.limiter.admit(counter, perMinute);
  }

  /** Counts the guess before it is checked, so that parallel guesses cannot overshoot. */
  async guessCode(
    instance: Instance,
    email: string,
    codeCount: number,
    isRight: () => boolean,
  ): Promise<'right' | 'wrong' | 'locked'> {
    const counter = { instanceId: instance.id, name: 'code', subject: email, seconds: 86_400 };
    // A guess counts once for each code that it could match, so asking for more mails does not improve the odds.
    if ((await this.limiter.add(counter, codeCount)).count > WRONG_CODES_PER_DAY) return 'locked';
    if (!isRight()) return 'wrong';
    await this.limiter.add(counter, -codeCount);
    return 'right';
  }

  /**
   * A guess counts before it is checked, so that parallel guesses cannot overshoot. Each first step has an allowance
   * of its own, and another in browsers that have signed in before. A thief who has only the password therefore cannot lock
   * the owner out of a reset, and a new password starts the count again.
   */
  async guessSecondStep<T>(
    { instance, device }: Origin,
    halfDone: HalfDone,
    check: () => Promise<T>,
  ): Promise<T> {
    const { userId, epoch, method, change } = halfDone;
    const known = await this.sessions.trustsBrowser(
      this.database,
      { instanceId: instance.id, id: userId },
      device.browserId,
    );
    const firstStep = change?.kind === 'new-password' ? 'email' : method;
    const source = known ? `${firstStep} in a known browser` : firstStep;
    const windows = SECOND_STEP_GUESSES.map(([limit, seconds]) => ({
      limit,
      counter: {
        instanceId: instance.id,
        name: `second step ${seconds}`,
        subject: `${userId} ${epoch} ${source}`,
        seconds,
      },
    }));
    for (const { counter, limit } of windows) await this.limiter.admit(counter, limit);
    const result = await check();
    for (const { counter } of windows) await this.limiter.add(counter, -1);
    return result;
  }

  /** A password change is counted apart, so that a thief in the account cannot use up the owner's way to evict them. */
  admitAccountChange(user: UserKey, kind: 'password' | 'other' = 'other'): Promise<void> {
    const counter = { instanceId: user.instanceId, name: `account ${kind}`, subject: user.id, seconds: 600 };
    return this.limiter.admit(counter, ACCOUNT_CHANGES[kind]);
  }

  /**
   * Slows guessing at one account's password. Failures count against their own source, which is a browser that
   * has signed in to the account before, or else the network. An attack only shortens the allowance of sources
   * that fail, so the owner always gets a try. Addresses with no account are treated the same.
   */
  async guessPassword<T>(
    { instance, device }: Origin,
    email: string,
    check: () => Promise<T | null>,
  ): Promise<T | null> {
    const known = await this.sessions.knowsBrowser(this.database, instance.id, email, device.browserId);
    const from = known ? device.browserId : networkOf(device.ipAddress);
    const source = {
      instanceId: instance.id,
      name: 'password',
      subject: `${email} ${from}`,
      seconds: 15 * 60,
    };
    const account = { instanceId: instance.id, name: 'password', subject: email, seconds: 3600 };

    const refuseBeyond = async ({ count, resetsInSeconds }: Count): Promise<void> => {
      const suspect = !known && count >= FAILURES_PER_STRANGER_UNDER_ATTACK;
      if (
        count >= FAILURES_PER_SOURCE ||
        (suspect && (await this.limiter.read(account)).count >= ATTACK_THRESHOLD)
      )
        throw rateLimited(resetsInSeconds);
    };

    await refuseBeyond(await this.limiter.read(source));
    const result = await check();
    // Parallel guesses all pass the first check. Those that end past the allowance are not told how they did.
    const now = result === null ? await this.limiter.add(source) : await this.limiter.read(source);
    await refuseBeyond(result === null ? { ...now, count: now.count - 1 } : now);
    if (result === null) await this.limiter.add(account);
    else if (now.count > 0) await this.limiter.reset(source);
    return result;
  }
}

function perNetwork({ instance, device }: Origin, name: string): Counter {
  return { instanceId: instance.id, name, subject: networkOf(device.ipAddress), seconds: 60 };
}
