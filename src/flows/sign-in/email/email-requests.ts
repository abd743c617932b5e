import { Injectable } from '@nestjs/common';
import { AuditLog } from '#domain/events/audit-log.js';
import type { Actor } from '#domain/events/event.js';
import type { Instance } from '#domain/instances/instance.js';
import type { User } from '#domain/users/user.js';
import { UsersRepository } from '#domain/users/users.repository.js';
import { randomSecret } from '#platform/crypto/random.js';
import { Database } from '#platform/database/database.js';
import { chooseMessages } from '#platform/ui/messages/choose-language.js';
import type { Attempt, Outcome } from '../attempt.js';
import { resolveDestination } from '../destination.js';
import { InvitedSignUps } from '../invited-sign-ups.js';
import { SignInLimits } from '../sign-in-limits.js';
import { SignInPolicy, refuseOtherDomain } from '../sign-in-policy.js';
import { AddressChanges } from './address-changes.js';
import { ChallengeSender } from './challenge-sender.js';
import type { AccountRef, Challenge, Purpose } from './challenge.js';

/** Asking for a mail. Every request gets the same answer whether or not the address has an account, or an invitation. */
@Injectable()
export class EmailRequests {
  constructor(
    private readonly database: Database,
    private readonly users: UsersRepository,
    private readonly policy: SignInPolicy,
    private readonly signUps: InvitedSignUps,
    private readonly limits: SignInLimits,
    private readonly changes: AddressChanges,
    private readonly audit: AuditLog,
    private readonly sender: ChallengeSender,
  ) {}

  async signInCode(attempt: Attempt, email: string, name: string | null = null): Promise<Outcome> {
    const { instance } = attempt;
    this.policy.require(instance, 'emailCode');
    refuseOtherDomain(instance, email);
    await this.limits.admitSignIn(attempt);
    const account = refTo(await this.find(attempt, email));
    const invited = await this.signUps.opensFor(instance, email);
    const answerable = account !== undefined || this.policy.offers(instance, invited).signUpByCode;
    return this.sender.send(
      attempt,
      email,
      { purpose: 'sign-in', account, name },
      answerable ? undefined : null,
    );
  }

  async signUpCode(attempt: Attempt, email: string, name: string | null): Promise<Outcome> {
    const invited = (await this.signUps.linkedAddress(attempt)) === email;
    this.policy.require(attempt.instance, 'signUpByCode', invited);
    await this.limits.admitSignUp(attempt);
    return this.signInCode(attempt, email, name);
  }

  async reset(attempt: Attempt, email: string): Promise<Outcome> {
    this.policy.require(attempt.instance, 'reset');
    await this.limits.admitSignIn(attempt);
    const account = refTo(await this.find(attempt, email));
    return this.sender.send(attempt, email, { purpose: 'reset', account }, account ? undefined : null);
  }

  /** At an administrator's request. No browser of the user's is waiting, so the mail has only the link. */
  async resetFor(actor: Actor, instance: Instance, user: User): Promise<void> {
    this.policy.require(instance, 'reset');
    const device = { browserId: randomSecret(), ipAddress: '', userAgent: null };
    const attempt = {
      instance,
      destination: resolveDestination(instance, {}),
      device,
      t: chooseMessages({ fallback: instance.settings.default_language }),
    };
    await this.sender.send(attempt, user.email, { purpose: 'reset', account: refTo(user), linkOnly: true });
    await this.audit.recordAlone(actor, {
      instanceId: instance.id,
      type: 'credential.reset_sent',
      userId: user.id,
    });
  }

  async confirmSignUp(
    attempt: Attempt,
    email: string,
    signUp: Purpose & { purpose: 'sign-up' },
  ): Promise<Outcome> {
    const taken = (await this.find(attempt, email))?.emailVerifiedAt;
    return taken
      ? this.sender.sendAlreadyRegistered(attempt, email, 'sign-up')
      : this.sender.send(attempt, email, signUp);
  }

  /** Tells an address's owner that someone tried to sign up with it. */
  async alreadyRegistered(attempt: Attempt, email: string): Promise<Outcome> {
    refuseOtherDomain(attempt.instance, email);
    this.policy.requireMail('verification_unavailable');
    return this.sender.sendAlreadyRegistered(attempt, email, 'verify');
  }

  async resend(attempt: Attempt, challenge: Challenge): Promise<Outcome> {
    const { email } = challenge;
    if (challenge.purpose === 'sign-in') return this.signInCode(attempt, email, challenge.name);
    if (challenge.purpose === 'change') return this.changes.request(attempt, email, challenge);
    if (challenge.purpose === 'reset') return this.reset(attempt, email);
    await this.limits.admitSignIn(attempt);
    if (challenge.purpose === 'registered')
      return this.sender.sendAlreadyRegistered(attempt, email, challenge.insteadOf);
    if (challenge.purpose === 'sign-up') {
      return this.confirmSignUp(attempt, email, {
        purpose: 'sign-up',
        name: challenge.name,
        password: challenge.password,
      });
    }
    return this.sender.send(attempt, email, {
      purpose: 'verify',
      account: challenge.account,
      method: challenge.method,
    });
  }

  private find({ instance }: Attempt, email: string): Promise<User | null> {
    return this.users.findByEmail(this.database, instance.id, email);
  }
}

function refTo(user: User | null): AccountRef | undefined {
  return user ? { id: user.id, epoch: user.proofEpoch } : undefined;
}
