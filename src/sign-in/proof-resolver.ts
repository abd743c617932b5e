import { Injectable } from '@nestjs/common';
import { CredentialsRepository } from '../credentials/credentials.repository.js';
import type { Tx } from '../database/database.js';
import { IdentityResolver } from '../users/identity-resolver.js';
import type { User } from '../users/user.js';
import { UsersRepository } from '../users/users.repository.js';
import { type Attempt, type Proof, SignInRefused } from './attempt.js';
import { AddressProofs } from './email/address-proofs.js';
import { refuseClosedSignUp, requiresVerification } from './sign-in-policy.js';

/** Someone new gave an address, unproven, that already has an account. */
export class AddressTaken extends Error {}

/** What a session records as its `provider`. */
export function methodOf(proof: Proof): string {
  if (proof.kind === 'identity') return proof.identity.provider;
  if (proof.kind === 'session') return proof.session.provider;
  if (proof.kind !== 'address') return 'password';
  const { challenge } = proof;
  if (challenge.purpose === 'verify') return challenge.method;
  return challenge.purpose === 'sign-in' ? 'email' : 'password';
}

/** Turns a proof into the user it proves, creating one where the proof is for someone new. */
@Injectable()
export class ProofResolver {
  constructor(
    private readonly users: UsersRepository,
    private readonly identities: IdentityResolver,
    private readonly credentials: CredentialsRepository,
    private readonly addresses: AddressProofs,
  ) {}

  async lockUser(tx: Tx, attempt: Attempt, proof: Proof): Promise<User> {
    const instanceId = attempt.instance.id;
    switch (proof.kind) {
      case 'identity':
        return this.identities.resolve(tx, instanceId, proof.identity, (email) => {
          refuseClosedSignUp(attempt.instance);
          // A placeholder would get in at once where a free address has to be verified, and so give the account away.
          if (
            email !== proof.identity.email &&
            proof.identity.email !== null &&
            requiresVerification(attempt.instance)
          )
            throw new AddressTaken();
        });
      case 'address':
        return this.addresses.lockUser(tx, attempt, proof);
      case 'credential': {
        const user = await this.users.lock(tx, { instanceId, id: proof.userId });
        if (user?.proofEpoch !== proof.epoch) throw new SignInRefused('proof_stale');
        if (proof.rehashed) await this.credentials.setPassword(tx, user, proof.rehashed);
        return user;
      }
      case 'session': {
        const user = await this.users.lock(tx, { instanceId, id: proof.session.userId });
        if (!user) throw new SignInRefused('session_ended');
        return user;
      }
      case 'registration': {
        if (await this.users.findByEmail(tx, instanceId, proof.email)) throw new AddressTaken();
        const user = await this.users.create(tx, { instanceId, email: proof.email, name: proof.name });
        await this.credentials.setPassword(tx, user, proof.password);
        return user;
      }
    }
  }
}
