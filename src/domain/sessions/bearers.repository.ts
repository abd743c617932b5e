import { Injectable } from '@nestjs/common';
import type { User } from '#domain/users/user.js';
import { Batcher } from '#platform/database/batcher.js';
import { Database } from '#platform/database/database.js';
import { prepare } from '#platform/database/statement.js';
import type { SessionFacts, UserFacts } from './standing.js';

// LATERAL with LIMIT keeps the plan on the primary keys, whatever the planner guesses about the arrays.
// Times come as seconds, which are much quicker to parse.
const COLUMNS = `
  q.n::int, u.email, u.name, u.avatar_url AS "avatarUrl", u.status,
  date_part('epoch', u.email_verified_at) AS "emailVerified", s.amr,
  date_part('epoch', s.logged_in_at) AS "loggedIn", date_part('epoch', s.last_activity_at) AS "lastActivity",
  date_part('epoch', s.expires_at) AS expires, s.idle_timeout_minutes AS "idleTimeoutMinutes",
  s.revoked_at AS "revokedAt", s.revoked_reason AS "revokedReason"`;
const USER_AND_SESSION = `
  CROSS JOIN LATERAL (
    SELECT email, email_verified_at, name, avatar_url, status FROM users
    WHERE instance_id = q.instance_id AND id = q.user_id LIMIT 1
  ) u
  LEFT JOIN LATERAL (
    SELECT * FROM sessions WHERE instance_id = q.instance_id AND id = q.session_id LIMIT 1
  ) s ON s.user_id = q.user_id`;

type Keys = [instanceIds: string[], userIds: string[], sessionIds: (string | null)[]];

const READ_BATCH = prepare<Keys, Row>(
  'read_sessions',
  `
  SELECT ${COLUMNS}
  FROM unnest($1::text[], $2::uuid[], $3::uuid[]) WITH ORDINALITY AS q (instance_id, user_id, session_id, n)
  ${USER_AND_SESSION}`,
);

// The roles come as JSON, which is quicker to parse than an array.
const READ_BATCH_WITH_MEMBERSHIPS = prepare<[...Keys, orgIds: (string | null)[]], Row>(
  'read_sessions_with_memberships',
  `
  SELECT ${COLUMNS},
    (SELECT slug FROM orgs WHERE instance_id = q.instance_id AND id = q.org_id) AS "organizationSlug",
    (SELECT to_json(roles) FROM org_members
     WHERE instance_id = q.instance_id AND org_id = q.org_id AND user_id = q.user_id) AS "organizationRoles"
  FROM unnest($1::text[], $2::uuid[], $3::uuid[], $4::text[])
    WITH ORDINALITY AS q (instance_id, user_id, session_id, org_id, n)
  ${USER_AND_SESSION}`,
);

interface Row
  extends
    Omit<Bearer, 'session' | 'emailVerifiedAt'>,
    Pick<SessionFacts, 'amr' | 'idleTimeoutMinutes' | 'revokedAt' | 'revokedReason'> {
  emailVerified: number | null;
  n: number;
  /** Null when the user has no such session. */
  loggedIn: number | null;
  lastActivity: number;
  expires: number;
}

/** Whoever a token was issued to. */
export interface Bearer extends UserFacts, Pick<User, 'name' | 'avatarUrl'> {
  session: SessionFacts | null;
  /** Set if an organization was asked about, and it exists. */
  organizationSlug?: string | null;
  /** Set if the user is a member of it. Read them through `accessOf`. */
  organizationRoles?: string[] | null;
}

interface Lookup {
  instanceId: string;
  userId: string;
  sessionId: string | null;
  orgId: string | null;
}

/**
 * Reads the user, session and membership behind a token. Lookups made in one turn of the event loop share their queries.
 * Nothing is cached and no lookup joins a query already sent, so an answer is never older than its request.
 */
@Injectable()
export class BearersRepository {
  private readonly batcher = new Batcher((lookups: Lookup[]) => this.readBatch(lookups));

  constructor(private readonly database: Database) {}

  /** Each id must be well formed: one that is not could fail every lookup in its batch. */
  read(
    instanceId: string,
    userId: string,
    sessionId: string | null,
    orgId: string | null = null,
  ): Promise<Bearer | null> {
    return this.batcher.run({ instanceId, userId, sessionId, orgId });
  }

  private async readBatch(batch: Lookup[]): Promise<Map<number, Bearer>> {
    const keys: Keys = [
      batch.map((one) => one.instanceId),
      batch.map((one) => one.userId),
      batch.map((one) => one.sessionId),
    ];
    const rows = batch.some((one) => one.orgId !== null)
      ? await this.database.run(READ_BATCH_WITH_MEMBERSHIPS, [...keys, batch.map((one) => one.orgId)])
      : await this.database.run(READ_BATCH, keys);
    return new Map(rows.map((row) => [row.n, toBearer(row)]));
  }
}

function toBearer(row: Row): Bearer {
  const {
    email,
    emailVerified,
    name,
    avatarUrl,
    status,
    loggedIn,
    amr,
    idleTimeoutMinutes,
    revokedAt,
    revokedReason,
    organizationSlug,
    organizationRoles,
  } = row;
  const session =
    loggedIn === null
      ? null
      : {
          amr,
          loggedInAt: toDate(loggedIn),
          lastActivityAt: toDate(row.lastActivity),
          expiresAt: toDate(row.expires),
          idleTimeoutMinutes,
          revokedAt,
          revokedReason,
        };
  const emailVerifiedAt = emailVerified === null ? null : toDate(emailVerified);
  return { email, emailVerifiedAt, name, avatarUrl, status, session, organizationSlug, organizationRoles };
}

function toDate(seconds: number): Date {
  return new Date(Math.round(seconds * 1000));
}
