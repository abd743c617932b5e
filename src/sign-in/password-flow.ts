import { Injectable } from '@nestjs/common';
import { CredentialsRepository } from '../credentials/credentials.repository.js';
import { PasswordHasher } from '../credentials/password-hasher.js';
import { Database } from '../database/database.js';
import { type Attempt, type Outcome, type Proof, SignInRefused } from './attempt.js';
import { AddressTaken } from './proof-resolver.js';
import { SignInCompletion } from './sign-in-completion.js';
import { offersEmailSignUp, offersPasswordSignIn, refuseUnverifiedAddress } from './sign-in-policy.js';

export interface Registration {
  email: string;
  name: string | null;
  password: string;
}

/** Addresses arrive normalised, and new passwords already checked against the rules. */
@Injectable()
export class PasswordFlow {
  constructor(
    private readonly database: Database,
    private readonly credentials: CredentialsRepository,
    private readonly hasher: PasswordHasher,
    private readonly completion: SignInCompletion,
  ) {}

  async signIn(attempt: Attempt, email: string, password: string): Promise<Outcome> {
    if (!offersPasswordSignIn(attempt.instance)) throw new SignInRefused('method_disabled');
    const proof = await this.prove(attempt, email, password);
    if (!proof) throw new SignInRefused('wrong_credentials');
    return this.completion.complete(attempt, proof);
  }

  /** Throws `AddressTaken`, unless the password is that account's own: a form sent twice then signs in twice. */
  async signUp(attempt: Attempt, { email, name, password }: Registration): Promise<Outcome> {
    if (!offersEmailSignUp(attempt.instance)) throw new SignInRefused('method_disabled');
    refuseUnverifiedAddress(attempt.instance, { email, emailVerifiedAt: null });
    try {
      const hash = await this.hasher.hash(password);
      return await this.completion.complete(attempt, { kind: 'registration', email, name, password: hash });
    } catch (error) {
      const proof = error instanceof AddressTaken && (await this.prove(attempt, email, password));
      if (!proof) throw error;
      return this.completion.complete(attempt, proof);
    }
  }

  /** One query and one hash, whether or not the address has an account or the account a password. */
  private async prove({ instance }: Attempt, email: string, password: string): Promise<Proof | null> {
    const stored = await this.credentials.findPasswordByEmail(this.database.prisma, instance.id, email);
    const matches = await this.hasher.matches(password, stored);
    return matches && stored
      ? { kind: 'credential', method: 'password', userId: stored.userId, epoch: stored.epoch }
      : null;
  }
}
