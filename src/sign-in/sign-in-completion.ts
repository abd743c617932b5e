import { Injectable } from '@nestjs/common';
import { Database, type Tx } from '../database/database.js';
import { isLostRace } from '../database/database-errors.js';
import { withParams } from '../instances/redirect-uri.js';
import { SessionsService, type StartedSession } from '../sessions/sessions.service.js';
import { TokenIssuer } from '../tokens/token-issuer.js';
import type { User } from '../users/user.js';
import type { Attempt, Outcome, Proof } from './attempt.js';
import { ProofResolver, methodOf } from './proof-resolver.js';
import { refuseBlockedUser, refuseUnverifiedAddress } from './sign-in-policy.js';

const MAX_RUNS = 4;

/**
 * Where every way of signing in ends. Finding the user, applying policy and starting the session are one
 * transaction under the user's lock: a refusal leaves nothing behind, and a block or takeover is never overtaken.
 */
@Injectable()
export class SignInCompletion {
  constructor(
    private readonly database: Database,
    private readonly proofs: ProofResolver,
    private readonly sessions: SessionsService,
    private readonly tokens: TokenIssuer,
  ) {}

  async complete(attempt: Attempt, proof: Proof): Promise<Outcome> {
    const { user, session, cookie } = await this.retryingRaces((tx) => this.admit(tx, attempt, proof));
    const { instance, destination } = attempt;
    const name = instance.settings.token_param;
    const token = await this.tokens.issue(instance, user, session);
    return {
      location: withParams(destination.redirectUri, { [name]: token, state: destination.state }, name),
      sessionCookie: { value: cookie, expiresAt: session.expiresAt },
    };
  }

  private async admit(
    tx: Tx,
    { instance, device }: Attempt,
    proof: Proof,
  ): Promise<StartedSession & { user: User }> {
    const user = await this.proofs.lockUser(tx, instance, proof);
    refuseBlockedUser(user);
    refuseUnverifiedAddress(instance, user);
    return { user, ...(await this.sessions.start(tx, instance, user, methodOf(proof), device)) };
  }

  private async retryingRaces<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    for (let run = 1; ; run++) {
      try {
        return await this.database.transaction(work);
      } catch (error) {
        if (run === MAX_RUNS || !isLostRace(error)) throw error;
      }
    }
  }
}
