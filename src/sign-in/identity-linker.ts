import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import { transactionAs, userAt } from '../events/record.js';
import { Mailer } from '../mail/mailer.js';
import { SessionsService } from '../sessions/sessions.service.js';
import { IdentityResolver } from '../users/identity-resolver.js';
import type { ExternalIdentity } from '../users/user.js';
import { UsersRepository } from '../users/users.repository.js';
import { type Attempt, type Outcome, SignInRefused } from './attempt.js';
import { securityChangedLetter } from './email/letters.js';

/** Links a provider at the request of someone who is signed in. They have shown both, so no address is needed. */
@Injectable()
export class IdentityLinker {
  constructor(
    private readonly database: Database,
    private readonly sessions: SessionsService,
    private readonly users: UsersRepository,
    private readonly identities: IdentityResolver,
    private readonly mailer: Mailer,
  ) {}

  async link(attempt: Attempt, sessionId: string, identity: ExternalIdentity): Promise<Outcome> {
    const { instance, destination } = attempt;
    await transactionAs(this.database, userAt(attempt.device), async (tx) => {
      const session = await this.sessions.findActive(tx, instance, sessionId);
      const user = session && (await this.users.lock(tx, { instanceId: instance.id, id: session.userId }));
      // Again under the lock: a takeover may have ended the session while this waited.
      if (!user || !(await this.sessions.findActive(tx, instance, sessionId)))
        throw new SignInRefused('session_ended');
      if (!(await this.identities.attach(tx, user, identity))) throw new SignInRefused('identity_taken');
      if (user.emailVerifiedAt) await this.mailer.send(tx, user.email, securityChangedLetter(attempt));
    });
    return { location: destination.redirectUri };
  }
}
