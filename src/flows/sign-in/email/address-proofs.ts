import { Injectable } from '@nestjs/common';
import { CredentialsRepository } from '#domain/credentials/credentials.repository.js';
import { TwoStepRepository } from '#domain/credentials/two-step.repository.js';
import type { AuditedTx } from '#domain/events/event.js';
import type { User } from '#domain/users/user.js';
import { UsersRepository } from '#domain/users/users.repository.js';
import { AddressOwnership } from '#flows/accounts/address-ownership.js';
import { AddressClaims } from '../address-claims.js';
import { type Attempt, type Proof, type Proven, SignInRefused } from '../attempt.js';
import { InvitedSignUps } from '../invited-sign-ups.js';
import { SignInPolicy } from '../sign-in-policy.js';
import type { Challenge } from './challenge.js';
import { ChallengesRepository } from './challenges.repository.js';

/** Spends an answered challenge and does what it was for. Settings are checked again: they may have changed. */
@Injectable()
export class AddressProofs {
  constructor(
    private readonly challenges: ChallengesRepository,
    private readonly users: UsersRepository,
    private readonly ownership: AddressOwnership,
    private readonly credentials: CredentialsRepository,
    private readonly claims: AddressClaims,
    private readonly factors: TwoStepRepository,
    private readonly signUps: InvitedSignUps,
    private readonly policy: SignInPolicy,
  ) {}

  async lockUser(
    tx: AuditedTx,
    attempt: Attempt,
    { challenge, newPassword }: Proof & { kind: 'address' },
  ): Promise<Proven> {
    if (!(await this.challenges.consume(tx, challenge))) throw new SignInRefused('link_used');
    const { instance } = attempt;
    const current = await this.users.lockByEmail(tx, instance.id, challenge.email);
    if (isVoid(challenge, current)) throw new SignInRefused('link_expired');
    const claim = (name: string | null): Promise<User> =>
      this.signUps.admit(
        tx,
        attempt,
        (invited) => this.policy.require(instance, 'signUp', invited),
        (check) =>
          this.ownership.claim(
            tx,
            { instanceId: instance.id, email: challenge.email, name, avatarUrl: null },
            check,
          ),
      );

    switch (challenge.purpose) {
      case 'sign-in':
        this.policy.require(instance, 'emailCode');
        return this.claims.byEmail(tx, attempt, challenge.email, challenge.name);
      case 'sign-up': {
        // Someone proved the address since this mail went out. Its password does not replace theirs.
        if (current?.emailVerifiedAt) throw new SignInRefused('link_used');
        const user = await claim(challenge.name);
        await this.credentials.setPassword(tx, user, challenge.password);
        return { user };
      }
      case 'change':
      case 'registered':
        throw new SignInRefused('link_expired');
      case 'verify':
        if (!current) throw new SignInRefused('link_expired');
        return { user: await this.ownership.confirm(tx, current) };
      case 'reset':
        this.policy.require(instance, 'reset');
        if (!current || !newPassword) throw new SignInRefused('link_expired');
        if (
          !current.emailVerifiedAt &&
          instance.settings.mfa !== 'off' &&
          (await this.factors.status(tx, current))
        )
          return {
            user: current,
            change: { kind: 'new-password', password: newPassword, confirmsAddress: true },
          };
        return { user: await claim(null), change: { kind: 'new-password', password: newPassword } };
    }
  }
}

function isVoid(challenge: Challenge, current: User | null): boolean {
  const account = challenge.purpose === 'sign-up' ? undefined : challenge.account;
  return account !== undefined && (current?.id !== account.id || current.proofEpoch !== account.epoch);
}
