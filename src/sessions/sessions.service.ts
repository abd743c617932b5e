import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { type UserKey, ownedBy } from '../credentials/credentials.repository.js';
import { digest } from '../crypto/digest.js';
import { randomSecret } from '../crypto/random.js';
import type { Tx } from '../database/database.js';
import type { Prisma } from '../database/generated/client.js';
import type { Instance } from '../instances/instance.js';
import type { Session } from './session.js';

/** Where a request came from. */
export interface Device {
  /** The secret in the browser's long-lived cookie. */
  browserId: string;
  ipAddress: string;
  userAgent: string | null;
}

export type RevocationReason = 'address_claimed' | 'password_changed';

export interface StartedSession {
  session: Session;
  /** Known only now: the database keeps a digest. */
  cookie: string;
}

@Injectable()
export class SessionsService {
  /** The caller holds the user's lock. */
  async start(
    tx: Tx,
    instance: Instance,
    user: UserKey,
    provider: string,
    device: Device,
  ): Promise<StartedSession> {
    const { settings } = instance;
    const [id, secret, now] = [randomUUID(), randomSecret(), new Date()];
    const session: Session = {
      ...ownedBy(user),
      id,
      provider,
      cookieDigest: digest(secret),
      browserDigest: digest(device.browserId),
      ipAddress: device.ipAddress,
      userAgent: device.userAgent,
      loggedInAt: now,
      lastSigninAt: now,
      lastActivityAt: now,
      expiresAt: new Date(now.getTime() + settings.session_lifetime_hours * 3_600_000),
      idleTimeoutMinutes: settings.session_idle_timeout_minutes,
      revokedAt: null,
      revokedReason: null,
    };
    await tx.session.createMany({ data: session });
    return { session, cookie: `${id}.${secret}` };
  }

  async revokeAllOf(tx: Tx, user: UserKey, reason: RevocationReason): Promise<void> {
    await this.revokeWhere(tx, ownedBy(user), reason);
  }

  /** Whether this browser has ever signed in to the account at this address. */
  async knowsBrowser(tx: Tx, instanceId: string, email: string, browserId: string): Promise<boolean> {
    const rows = await tx.$queryRaw<unknown[]>`
      SELECT 1 FROM sessions s JOIN users u ON u.instance_id = s.instance_id AND u.id = s.user_id
      WHERE s.instance_id = ${instanceId} AND s.browser_digest = ${digest(browserId)} AND u.email = ${email} LIMIT 1`;
    return rows.length > 0;
  }

  /** One conditional write: of two racing callers, only one gets a session back. */
  private revokeWhere(
    tx: Tx,
    where: Prisma.SessionWhereInput & { instanceId: string },
    revokedReason: RevocationReason,
  ): Promise<Session[]> {
    return tx.session.updateManyAndReturn({
      where: { ...where, revokedAt: null },
      data: { revokedAt: new Date(), revokedReason },
    });
  }
}
