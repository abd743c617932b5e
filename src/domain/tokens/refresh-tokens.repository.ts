import { Injectable } from '@nestjs/common';
import type { Instance } from '#domain/instances/instance.js';
import { NO_ORGANIZATION } from '#domain/organizations/organization.js';
import { readReference } from '#domain/organizations/slug.js';
import type { Session } from '#domain/sessions/session.js';
import type { SessionFacts, UserFacts } from '#domain/sessions/standing.js';
import { digest } from '#platform/crypto/digest.js';
import { Batcher } from '#platform/database/batcher.js';
import { Database } from '#platform/database/database.js';
import type { Tx } from '#platform/database/db.js';
import { prepare } from '#platform/database/statement.js';
import type { TokenMembership } from './extra-claims.js';
import type { Subject } from './token-issuer.js';

/** A session with its user, and when the token in question was first spent. */
export interface Redemption
  extends
    Pick<Session, 'instanceId' | 'id' | 'userId' | 'provider'>,
    SessionFacts,
    UserFacts,
    Omit<Subject, 'id'> {
  spentAt: Date;
}

/** A token that has just been spent. `metadata`, of the user and the organization, is read only for custom claims. */
export interface Rotated extends Redemption {
  membership: TokenMembership | null;
}

export interface IssuedToken extends Redemption {
  orgId: string | null;
  unspent: boolean;
}

type Rotation = [
  instanceId: string,
  token: string,
  successor: string,
  organization: string | null,
  organizationRequired: boolean,
];

const REDEMPTION_COLUMNS = `
  s.instance_id AS "instanceId", s.id, s.user_id AS "userId", s.provider, s.amr,
  s.logged_in_at AS "loggedInAt", s.last_activity_at AS "lastActivityAt", s.expires_at AS "expiresAt",
  s.idle_timeout_minutes AS "idleTimeoutMinutes", s.revoked_at AS "revokedAt", s.revoked_reason AS "revokedReason",
  t.at AS "spentAt", u.email, u.name, u.avatar_url AS "avatarUrl",
  u.email_verified_at AS "emailVerifiedAt", u.role, u.status, u.external_id AS "externalId"`;

const redemptionFrom = (source: string, moreColumns: string): string => `
  SELECT ${REDEMPTION_COLUMNS}, ${moreColumns}
  FROM ${source} t
  JOIN sessions s ON s.instance_id = $1 AND s.id = t.session_id
  JOIN users u ON u.instance_id = $1 AND u.id = s.user_id`;

/** For an instance that has neither organizations nor custom claims. */
export const ROTATE = prepare<[instanceId: string, token: string, successor: string], Rotated>(
  'rotate_refresh_token',
  `
  WITH spent AS (
    UPDATE refresh_tokens SET spent_at = now()
    WHERE instance_id = $1 AND token_digest = $2 AND spent_at IS NULL RETURNING session_id, spent_at AS at
  ), successor AS (
    INSERT INTO refresh_tokens (instance_id, token_digest, session_id) SELECT $1, $3, session_id FROM spent
  ) ${redemptionFrom('spent', 'NULL AS metadata, NULL AS membership')}`,
);

/**
 * Rotates the tokens of `requests`, a source with the fields of `Rotation` and a number `n`. A token is spent only if its
 * user is a member of the organization that the request names or else the token holds, or if it needs none.
 * Each token is locked and so always conflicts: the upsert is an update that stays on the primary key, whatever the
 * planner guesses about the requests.
 */
function rotationOf(requests: string, { alone }: { alone: boolean }): string {
  const whenLocked = alone ? '' : 'SKIP LOCKED';
  const metadataOf = (table: string): string => (alone ? `${table}.metadata` : 'NULL');
  return `
  WITH free AS (
    SELECT DISTINCT ON (q.instance_id, q.token_digest)
      q.*, token.session_id, wanted.org_id, member.membership, now()::timestamptz(3) AS at
    FROM ${requests} AS q (instance_id, token_digest, successor, organization, organization_required, n),
    LATERAL (
      SELECT session_id, org_id, spent_at FROM refresh_tokens
      WHERE instance_id = q.instance_id AND token_digest = q.token_digest LIMIT 1 FOR NO KEY UPDATE ${whenLocked}
    ) token,
    LATERAL (
      SELECT user_id FROM sessions WHERE instance_id = q.instance_id AND id = token.session_id FOR KEY SHARE ${whenLocked}
    ) session,
    LATERAL (
      SELECT CASE WHEN q.organization = '${NO_ORGANIZATION}' THEN NULL ELSE coalesce(
        (SELECT id FROM orgs WHERE instance_id = q.instance_id AND slug = q.organization), q.organization, token.org_id
      ) END AS org_id LIMIT 1
    ) wanted
    LEFT JOIN LATERAL (
      SELECT json_build_object('roles', m.roles, 'organization', json_build_object(
        'id', o.id, 'name', o.name, 'slug', o.slug, 'externalId', o.external_id, 'metadata', ${metadataOf('o')}
      )) AS membership
      FROM org_members m JOIN orgs o ON o.instance_id = m.instance_id AND o.id = m.org_id
      WHERE m.instance_id = q.instance_id AND m.org_id = wanted.org_id AND m.user_id = session.user_id LIMIT 1
    ) member ON true
    WHERE token.spent_at IS NULL
      AND (member.membership IS NOT NULL OR (wanted.org_id IS NULL AND NOT q.organization_required))
  ), spent AS (
    INSERT INTO refresh_tokens (instance_id, token_digest, session_id)
    SELECT instance_id, token_digest, session_id FROM free
    ON CONFLICT (instance_id, token_digest) DO UPDATE SET spent_at = now()
  ), successors AS (
    INSERT INTO refresh_tokens (instance_id, token_digest, session_id, org_id)
    SELECT instance_id, successor, session_id, org_id FROM free
  )
  SELECT t.n::int, ${REDEMPTION_COLUMNS}, ${metadataOf('u')} AS metadata, t.membership FROM free t,
  LATERAL (SELECT * FROM sessions WHERE instance_id = t.instance_id AND id = t.session_id LIMIT 1) s,
  LATERAL (SELECT * FROM users WHERE instance_id = t.instance_id AND id = s.user_id LIMIT 1) u`;
}

const ROTATE_WITH_CLAIMS = prepare<Rotation, Rotated>(
  'rotate_refresh_token_with_claims',
  rotationOf('(VALUES ($1::text, $2::text, $3::text, $4::text, $5::boolean, 1))', { alone: true }),
);

// Passes over whatever is locked, so a batch neither waits nor deadlocks. It reads no metadata, which may be large.
// The subqueries hide the arrays' length from PostgreSQL, which would otherwise plan each small batch anew.
const ROTATE_BATCH = prepare<
  [string[], string[], string[], (string | null)[], boolean[]],
  Rotated & { n: number }
>(
  'rotate_refresh_tokens',
  rotationOf(
    `unnest(
      (SELECT $1::text[]), (SELECT $2::text[]), (SELECT $3::text[]), (SELECT $4::text[]), (SELECT $5::boolean[])
    ) WITH ORDINALITY`,
    {
      alone: false,
    },
  ),
);

const BEGIN_CHAIN = prepare<
  [instanceId: string, token: string, sessionId: string, userId: string, orgId: string | null],
  unknown
>(
  'begin_refresh_chain',
  `
  INSERT INTO refresh_tokens (instance_id, token_digest, session_id, org_id)
  SELECT instance_id, $2, id, $5::text FROM sessions WHERE instance_id = $1 AND id = $3 AND user_id = $4
  ON CONFLICT DO NOTHING RETURNING 1 AS stored`,
);

const FIND_BY_ISSUE = prepare<[instanceId: string, token: string], IssuedToken>(
  'find_refresh_token',
  redemptionFrom(
    '(SELECT *, created_at AS at FROM refresh_tokens WHERE instance_id = $1 AND token_digest = $2)',
    'u.metadata, t.org_id AS "orgId", t.spent_at IS NULL AS unspent',
  ),
);

/** Spent tokens stay as long as their session does, which is what lets a reuse be recognised. */
@Injectable()
export class RefreshTokensRepository {
  private readonly batcher = new Batcher((rotations: Rotation[]) => this.rotateTogether(rotations));

  constructor(private readonly database: Database) {}

  /**
   * One statement: spends an unspent token and stores its successor, in the `requested` organization or else in the
   * token's own. Null, with nothing spent, for every caller but the first, and when the user may not have that token.
   */
  async rotate(
    instance: Instance,
    token: string,
    successor: string,
    requested: string | null,
  ): Promise<Rotated | null> {
    const { organizations } = instance.settings;
    const organization = organizations === 'off' ? NO_ORGANIZATION : asStored(requested);
    if (organization === undefined) return null;
    const keys = [instance.id, digestOf(instance, token), digestOf(instance, successor)] as const;
    const rotation: Rotation = [...keys, organization, organizations === 'required'];

    const hasCustomClaims = Object.keys(instance.claims).length > 0;
    const together = hasCustomClaims ? null : await this.batcher.run(rotation);
    if (together) return together;
    const [alone] = await this.database.shares.inTurn(instance, () =>
      organizations === 'off' && !hasCustomClaims
        ? this.database.run(ROTATE, [...keys])
        : this.database.run(ROTATE_WITH_CLAIMS, rotation),
    );
    return alone ?? null;
  }

  /** Insert-only: true for the one call that stores the token, and only if the session is this user's. */
  async beginChain(
    tx: Tx,
    instance: Instance,
    token: string,
    { sessionId, userId, orgId }: { sessionId: string; userId: string; orgId: string | null },
  ): Promise<boolean> {
    const stored = await tx.run(BEGIN_CHAIN, [
      instance.id,
      digestOf(instance, token),
      sessionId,
      userId,
      orgId,
    ]);
    return stored.length === 1;
  }

  /** Here `spentAt` is when this token was issued, which is when its predecessor was spent. */
  async findByIssued(instance: Instance, token: string): Promise<IssuedToken | null> {
    const [row] = await this.database.run(FIND_BY_ISSUE, [instance.id, digestOf(instance, token)]);
    return row ?? null;
  }

  /** `rotate` tries again, alone, each token that this passes over. A batch of one goes straight to that. */
  private async rotateTogether(batch: Rotation[]): Promise<Map<number, Rotated>> {
    if (batch.length === 1) return new Map();
    const rows = await this.database.run(ROTATE_BATCH, [
      batch.map(([instanceId]) => instanceId),
      batch.map(([, token]) => token),
      batch.map(([, , successor]) => successor),
      batch.map(([, , , organization]) => organization),
      batch.map(([, , , , required]) => required),
    ]);
    return new Map(rows.map((row) => [row.n, row]));
  }
}

/** Undefined for text that can name no organization. It must not reach a batch, where a bad value would fail all. */
function asStored(requested: string | null): string | null | undefined {
  if (requested === null || requested === NO_ORGANIZATION) return requested;
  const named = readReference(requested);
  return named ? ('id' in named ? named.id : named.slug) : undefined;
}

/**
 * The instance's key epoch is part of the digest, so raising it ends every refresh token at once. Deleting their rows
 * would miss the successor of a token that is being rotated at that moment.
 */
function digestOf({ keyEpoch }: Instance, token: string): string {
  return digest(keyEpoch === 0 ? token : `${keyEpoch} ${token}`);
}
