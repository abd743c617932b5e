import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import type { SessionTimes } from './session.js';

const MAX_BATCH = 500;

// LATERAL with LIMIT keeps the plan on the primary keys, whatever the planner guesses about the arrays.
const READ_BATCH = `
  SELECT q.n::int, u.email, u.name, u.avatar_url, u.status = 'blocked',
         s.logged_in_at, s.last_activity_at, s.expires_at, s.idle_timeout_minutes, s.revoked_at, s.revoked_reason
  FROM unnest($1::text[], $2::uuid[], $3::uuid[]) WITH ORDINALITY AS q (instance_id, user_id, session_id, n)
  CROSS JOIN LATERAL (
    SELECT email, name, avatar_url, status FROM users WHERE instance_id = q.instance_id AND id = q.user_id LIMIT 1
  ) u
  LEFT JOIN LATERAL (
    SELECT * FROM sessions WHERE instance_id = q.instance_id AND id = q.session_id LIMIT 1
  ) s ON s.user_id = q.user_id`;

type Row = [
  n: number,
  email: string,
  name: string | null,
  avatarUrl: string | null,
  blocked: boolean,
  loggedInAt: Date | null,
  lastActivityAt: Date,
  expiresAt: Date,
  idleTimeoutMinutes: number | null,
  revokedAt: Date | null,
  revokedReason: string | null,
];

export interface Bearer {
  email: string;
  name: string | null;
  avatarUrl: string | null;
  blocked: boolean;
  session: SessionTimes | null;
}

interface Lookup {
  instanceId: string;
  userId: string;
  sessionId: string | null;
  resolve: (bearer: Bearer | null) => void;
  reject: (error: unknown) => void;
}

/**
 * Reads the user and session behind a token. Lookups made in one turn of the event loop share one query.
 * Nothing is cached and no lookup joins a query already sent, so an answer is never older than its request.
 */
@Injectable()
export class SessionReader {
  private waiting: Lookup[] = [];

  constructor(private readonly database: Database) {}

  /** Both ids must be UUIDs: one that is not would fail every lookup in its batch. */
  read(instanceId: string, userId: string, sessionId: string | null): Promise<Bearer | null> {
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ instanceId, userId, sessionId, resolve, reject }) === 1) {
        setImmediate(() => this.flush());
      }
    });
  }

  private flush(): void {
    while (this.waiting.length > 0) void this.readBatch(this.waiting.splice(0, MAX_BATCH));
  }

  private async readBatch(batch: Lookup[]): Promise<void> {
    try {
      const { rows } = await this.database.prepared<Row>({
        name: 'read_sessions',
        text: READ_BATCH,
        values: [
          batch.map((one) => one.instanceId),
          batch.map((one) => one.userId),
          batch.map((one) => one.sessionId),
        ],
        rowMode: 'array',
      });
      const bearers = new Map(rows.map((row) => [row[0] - 1, toBearer(row)]));
      batch.forEach((lookup, index) => lookup.resolve(bearers.get(index) ?? null));
    } catch (error) {
      for (const lookup of batch) lookup.reject(error);
    }
  }
}

function toBearer([, email, name, avatarUrl, blocked, ...times]: Row): Bearer {
  const [loggedInAt, lastActivityAt, expiresAt, idleTimeoutMinutes, revokedAt, revokedReason] = times;
  const session = loggedInAt && {
    loggedInAt,
    lastActivityAt,
    expiresAt,
    idleTimeoutMinutes,
    revokedAt,
    revokedReason,
  };
  return { email, name, avatarUrl, blocked, session };
}
