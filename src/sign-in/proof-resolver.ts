import { Injectable } from '@nestjs/common';
import { CredentialsRepository } from '../credentials/credentials.repository.js';
import type { Tx } from '../database/database.js';
import type { Instance } from '../instances/instance.js';
import { IdentityResolver } from '../users/identity-resolver.js';
import type { User } from '../users/user.js';
import { UsersRepository } from '../users/users.repository.js';
import { type Proof, SignInRefused } from './attempt.js';

/** A registration lost the race for its address. */
export class AddressTaken extends Error {}

/** What a session records as its `provider`. */
export function methodOf(proof: Proof): string {
  return proof.kind === 'identity' ? proof.identity.provider : 'password';
}

/** Turns a proof into the user it proves, creating one where the proof is for someone new. */
@Injectable()
export class ProofResolver {
  constructor(
    private readonly users: UsersRepository,
    private readonly identities: IdentityResolver,
    private readonly credentials: CredentialsRepository,
  ) {}

  async lockUser(tx: Tx, instance: Instance, proof: Proof): Promise<User> {
    const instanceId = instance.id;
    switch (proof.kind) {
      case 'identity':
        return this.identities.resolve(tx, instanceId, proof.identity, () => undefined);
      case 'credential': {
        const user = await this.users.lock(tx, { instanceId, id: proof.userId });
        if (user?.proofEpoch !== proof.epoch) throw new SignInRefused('proof_stale');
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
