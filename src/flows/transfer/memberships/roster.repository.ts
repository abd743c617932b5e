import type { Db } from '#platform/database/db.js';
import { Prisma } from '#platform/database/generated/client.js';
import type { KnownOrganization } from './roster.js';
import type { WantedMembership } from './wanted-membership.js';

const { sql, empty } = Prisma;

/** A user, and an organization that their row may mean. */
export interface Pair {
  orgId: string;
  userId: string;
  addressDigest: string;
}

/**
 * The organizations that have any of these ids, external ids or slugs. With `lock`, their rows are held until the
 * transaction ends, and are taken in order of id, as everywhere. `LATERAL … LIMIT 1` keeps each lookup one probe of an index.
 */
export function namedOrganizations(
  db: Db,
  instanceId: string,
  wanted: WantedMembership[],
  { startedAt, lock }: { startedAt: Date; lock: boolean },
): Promise<KnownOrganization[]> {
  const all = (...fields: ('id' | 'externalId' | 'slug' | 'spareSlug')[]): string[] => [
    ...new Set(fields.flatMap((field) => wanted.flatMap((each) => each[field] ?? []))),
  ];
  return db.prisma.$queryRaw`
    SELECT o.id, o.slug, o.name, o.external_id AS "externalId", o.source, o.member_count AS "memberCount",
      o.created_at >= ${startedAt} AS fresh
    FROM (
      SELECT unnest(${all('id')}::text[]) AS id
      UNION SELECT o.id FROM unnest(${all('externalId')}::text[]) k,
        LATERAL (SELECT id FROM orgs WHERE instance_id = ${instanceId} AND external_id = k LIMIT 1) o
      UNION SELECT o.id FROM unnest(${all('slug', 'spareSlug')}::text[]) k,
        LATERAL (SELECT id FROM orgs WHERE instance_id = ${instanceId} AND slug = k LIMIT 1) o
      ORDER BY 1
    ) named,
      LATERAL (SELECT * FROM orgs WHERE instance_id = ${instanceId} AND id = named.id LIMIT 1 ${lock ? sql`FOR UPDATE` : empty}) o`;
}

/** Those of the organizations that have a member whom no import added, or a creator. */
export async function organizationsInUse(db: Db, instanceId: string, ids: string[]): Promise<string[]> {
  if (ids.length === 0) return [];
  const rows = await db.prisma.$queryRaw<{ id: string }[]>`
    SELECT k AS id FROM unnest(${ids}::text[]) k, LATERAL (
      SELECT FROM org_members WHERE instance_id = ${instanceId} AND org_id = k AND source <> 'import' LIMIT 1) m`;
  return rows.map(({ id }) => id);
}

/** The pairs whose user is a member, with their roles, and those whose user left or was removed, with null. */
export async function pairsOnRecord(
  db: Db,
  instanceId: string,
  pairs: Pair[],
): Promise<{ orgId: string; userId: string; roles: string[] | null }[]> {
  if (pairs.length === 0) return [];
  return db.prisma.$queryRaw`
    SELECT k."orgId", k."userId", m.roles
    FROM json_to_recordset(${JSON.stringify(pairs)}::json) k ("orgId" text, "userId" uuid, "addressDigest" text)
      LEFT JOIN LATERAL (
        SELECT roles FROM org_members WHERE instance_id = ${instanceId} AND org_id = k."orgId" AND user_id = k."userId" LIMIT 1
      ) m ON true
    WHERE m.roles IS NOT NULL OR coalesce(
      (SELECT true FROM org_removals WHERE instance_id = ${instanceId} AND org_id = k."orgId" AND user_id = k."userId" LIMIT 1),
      (SELECT true FROM org_removals
       WHERE instance_id = ${instanceId} AND org_id = k."orgId" AND address_digest = k."addressDigest" LIMIT 1))`;
}

/** How many organizations each user is in, and whether they have a provider identity or a passkey. */
export async function usersOnRecord(
  db: Db,
  instanceId: string,
  ids: string[],
): Promise<{ id: string; count: number; hasCredentials: boolean }[]> {
  if (ids.length === 0) return [];
  return db.prisma.$queryRaw`
    SELECT k AS id, (SELECT count(*)::int FROM org_members WHERE instance_id = ${instanceId} AND user_id = k) AS count,
      coalesce(
        (SELECT true FROM identities WHERE instance_id = ${instanceId} AND user_id = k LIMIT 1),
        (SELECT true FROM passkeys WHERE instance_id = ${instanceId} AND user_id = k LIMIT 1), false) AS "hasCredentials"
    FROM unnest(${ids}::uuid[]) k`;
}
