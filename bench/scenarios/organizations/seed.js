import { SEED_USERS } from '../../workloads/seed.js';

const PERMISSIONS = ['invoices:read', 'projects:read', 'projects:write'];
export const WITH_ORGANIZATIONS = {
  settings: { organizations: 'required' },
  roles: { admin: ['org:manage', 'org:members:manage', ...PERMISSIONS], member: PERMISSIONS },
};
const MEMBERS_EACH = 10;

const SEED_ORGANIZATIONS = `
  INSERT INTO orgs (instance_id, id, name, slug)
  SELECT $1, 'org_' || left(word, 16), 'Company ' || right(word, 8), 'company-' || right(word, 8)
  FROM generate_series(1, $2::int) n, md5('organization ' || n) word
  RETURNING id, name, slug`;

const SEED_PAIRS = `
  INSERT INTO org_members (instance_id, org_id, user_id, roles, source)
  SELECT $1, org_id, user_id, ARRAY[$4], 'api' FROM unnest($2::text[], $3::uuid[]) AS pair (org_id, user_id)`;

const SEED_EVERYONE_ELSE = `
  INSERT INTO org_members (instance_id, org_id, user_id, roles, source, created_at)
  SELECT instance_id, $1, id, '{member}', 'api', created_at FROM users WHERE id <> $2`;

const COUNT_MEMBERS =
  'UPDATE orgs SET member_count = (SELECT count(*) FROM org_members WHERE instance_id = orgs.instance_id AND org_id = orgs.id)';

/** Puts each person in one organization of ten, and returns them with it. */
export async function seedMemberships({ database, instance }, people) {
  const organizations = await database.query(SEED_ORGANIZATIONS, [instance.id, people.length / MEMBERS_EACH]);
  const members = people.map((person, n) => ({
    ...person,
    organization: { ...organizations[n % organizations.length], roles: ['member'], permissions: PERMISSIONS },
  }));
  await database.query(SEED_PAIRS, [
    instance.id,
    members.map(({ organization }) => organization.id),
    members.map(({ sub }) => sub),
    'member',
  ]);
  await settle(database);
  return members;
}

/** Every user is a member of the first organization, and one of them is the admin of all. */
export async function seedLargest({ database, instance }, size) {
  await database.query(SEED_USERS, [[instance.id], size.members]);
  const organizations = await database.query(SEED_ORGANIZATIONS, [instance.id, size.organizations]);
  const [admin, ...sample] = await database.query(
    'SELECT id, email, name, created_at FROM users ORDER BY id LIMIT 200',
  );
  const ids = organizations.map(({ id }) => id);
  await database.query(SEED_PAIRS, [instance.id, ids, ids.map(() => admin.id), 'admin']);
  await database.query(SEED_EVERYONE_ELSE, [ids[0], admin.id]);
  await settle(database);
  return { admin, sample, organizations };
}

async function settle(database) {
  await database.query('ANALYZE org_members');
  await database.query(COUNT_MEMBERS);
  await database.query('VACUUM ANALYZE users, orgs, org_members');
}
