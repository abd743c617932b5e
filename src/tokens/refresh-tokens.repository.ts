import { Injectable } from '@nestjs/common';
import { digest } from '../crypto/digest.js';
import { Database } from '../database/database.js';
import type { Session } from '../sessions/session.js';
import { SESSION_COLUMNS } from '../sessions/session-sql.js';
import type { Subject } from './token-issuer.js';

/** A session with its user, and when the token in question was first spent. */
export interface Redemption extends Session, Omit<Subject, 'id'> {
  blocked: boolean;
  spentAt: Date;
}

const redemptionFrom = (source: string): string => `
  SELECT ${SESSION_COLUMNS.text}, t.at AS "spentAt", u.email, u.name, u.avatar_url AS "avatarUrl",
    u.email_verified_at AS "emailVerifiedAt", u.role, u.status = 'blocked' AS blocked
  FROM ${source} t
  JOIN sessions s ON s.instance_id = $1 AND s.id = t.session_id
  JOIN users u ON u.instance_id = $1 AND u.id = s.user_id`;

export const ROTATE = `
  WITH spent AS (
    UPDATE refresh_tokens SET spent_at = now()
    WHERE instance_id = $1 AND token_digest = $2 AND spent_at IS NULL RETURNING session_id, spent_at AS at
  ), successor AS (
    INSERT INTO refresh_tokens (instance_id, token_digest, session_id) SELECT $1, $3, session_id FROM spent
  ) ${redemptionFrom('spent')}`;

const BEGIN_CHAIN = `
  INSERT INTO refresh_tokens (instance_id, token_digest, session_id)
  SELECT instance_id, $2, id FROM sessions WHERE instance_id = $1 AND id = $3 AND user_id = $4
  ON CONFLICT DO NOTHING`;

const FIND_BY_ISSUE = redemptionFrom(
  '(SELECT session_id, created_at AS at FROM refresh_tokens WHERE instance_id = $1 AND token_digest = $2)',
);

/** Spent tokens stay as long as their session does, which is what lets a reuse be recognised. */
@Injectable()
export class RefreshTokensRepository {
  constructor(private readonly database: Database) {}

  /** One statement: spends an unspent token and stores its successor. Null for every caller but the first. */
  async rotate(instanceId: string, token: string, successor: string): Promise<Redemption | null> {
    const { rows } = await this.database.prepared<Redemption>({
      name: 'rotate_refresh_token',
      text: ROTATE,
      values: [instanceId, digest(token), digest(successor)],
    });
    return rows[0] ?? null;
  }

  /** Insert-only: a second call for the same token changes nothing. */
  async beginChain(instanceId: string, token: string, sessionId: string, userId: string): Promise<void> {
    await this.database.query(BEGIN_CHAIN, [instanceId, digest(token), sessionId, userId]);
  }

  /** A token is issued at the moment its predecessor is spent. */
  async findByIssued(instanceId: string, token: string): Promise<Redemption | null> {
    const [row] = await this.database.query<Redemption>(FIND_BY_ISSUE, [instanceId, digest(token)]);
    return row ?? null;
  }
}
