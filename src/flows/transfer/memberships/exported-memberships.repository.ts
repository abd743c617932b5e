import type { Instance } from '#domain/instances/instance.js';
import { accessOf } from '#domain/instances/roles.js';
import type { Db } from '#platform/database/db.js';
import { prepare } from '#platform/database/statement.js';

/** An entry of an exported user's `organizations`. */
export interface ExportedMembership {
  id: string;
  slug: string;
  name: string;
  external_id: string | null;
  roles: string[];
  /** Only `creator` has an effect, so no other source is written. */
  source?: 'creator';
}

const OF_USERS = prepare<
  [instanceId: string, userIds: string[]],
  Omit<ExportedMembership, 'source'> & { user_id: string; source: string }
>(
  'export_memberships',
  `
  SELECT k AS user_id, m.* FROM unnest($2::uuid[]) k, LATERAL (
    SELECT o.*, m.roles, m.source FROM org_members m,
      LATERAL (SELECT id, slug, name, external_id FROM orgs WHERE instance_id = $1 AND id = m.org_id LIMIT 1) o
    WHERE m.instance_id = $1 AND m.user_id = k ORDER BY o.slug COLLATE "C") m`,
);

/** Each user's memberships in order of slug, by the user's id. A role that is no longer defined is left out. */
export async function exportedMemberships(
  db: Db,
  instance: Instance,
  userIds: string[],
): Promise<Map<string, ExportedMembership[]>> {
  const byUser = new Map(userIds.map((id): [string, ExportedMembership[]] => [id, []]));
  if (userIds.length === 0) return byUser;
  for (const { user_id: userId, roles, source, ...organization } of await db.run(OF_USERS, [
    instance.id,
    userIds,
  ]))
    byUser.get(userId)?.push({
      ...organization,
      roles: accessOf(instance, roles).roles,
      source: source === 'creator' ? source : undefined,
    });
  return byUser;
}
