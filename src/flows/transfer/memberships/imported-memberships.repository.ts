import type { Organization } from '#domain/organizations/organization.js';
import type { Db, Tx } from '#platform/database/db.js';
import type { NewMembership } from './outcome.js';

/** Stores a batch's memberships, and their organizations as planned. Those that were here before must be locked. */
export async function storeMemberships(tx: Tx, instanceId: string, added: NewMembership[]): Promise<void> {
  const now = new Date();
  const created = new Set(
    added.flatMap(({ organization, effect }) => (effect === 'created' ? organization : [])),
  );
  const changed = new Set(
    added.flatMap(({ organization }) => (created.has(organization) ? [] : organization)),
  );
  if (created.size > 0)
    await tx.prisma.$executeRaw`
      INSERT INTO orgs (instance_id, created_at, updated_at, id, slug, name, external_id, source, member_count)
      SELECT ${instanceId}, ${now}, ${now}, * FROM json_to_recordset(${JSON.stringify([...created])}::json)
        r (id text, slug text, name text, "externalId" text, source text, "memberCount" int)`;
  if (changed.size > 0)
    await tx.prisma.$executeRaw`
      UPDATE orgs o SET member_count = r."memberCount", source = r.source, external_id = r."externalId",
        updated_at = CASE WHEN o.external_id IS DISTINCT FROM r."externalId" THEN ${now} ELSE o.updated_at END
      FROM json_to_recordset(${JSON.stringify([...changed])}::json) r (id text, "externalId" text, source text, "memberCount" int)
      WHERE o.instance_id = ${instanceId} AND o.id = r.id`;
  const members = added.map(({ organization, userId, roles, source }) => ({
    orgId: organization.id,
    userId,
    roles,
    source,
  }));
  await tx.prisma.$executeRaw`
    INSERT INTO org_members (instance_id, created_at, updated_at, org_id, user_id, roles, source)
    SELECT ${instanceId}, ${now}, ${now}, * FROM json_to_recordset(${JSON.stringify(members)}::json)
      r ("orgId" text, "userId" uuid, roles text[], source text)`;
}

export function storedOrganizations(db: Db, instanceId: string, ids: string[]): Promise<Organization[]> {
  return db.prisma.organization.findMany({ where: { instanceId, id: { in: ids } } });
}

/** While PostgreSQL's statistics say that an instance is tiny, the planner may pick the wrong index for a lookup. */
export async function refreshMembershipStatistics(db: Db): Promise<void> {
  await db.prisma
    .$executeRaw`ANALYZE (SKIP_LOCKED) orgs (instance_id, id, slug, external_id), org_members (instance_id, org_id, user_id)`;
}
