import { setImmediate } from 'node:timers/promises';
import { revealHash } from '#domain/credentials/foreign-hashes.js';
import { totpContext } from '#domain/credentials/two-step.repository.js';
import type { Instance } from '#domain/instances/instance.js';
import type { Vault } from '#platform/crypto/vault.js';
import type { Database } from '#platform/database/database.js';
import { prepare } from '#platform/database/statement.js';
import { JsonText } from './json-text.js';
import { exportedMemberships } from './memberships/exported-memberships.repository.js';
import { splitMemberships } from './memberships/split-memberships.js';

const PAGE = 500;
const PART_LENGTH = 64 * 1024;
/** About how long a membership is in an export. */
const MEMBERSHIP_LENGTH = 128;
const PROFILE_COLUMNS = [
  'id',
  'email',
  'email_verified',
  'email_verified_at',
  'name',
  'avatar_url',
  'role',
  'status',
  'metadata',
  'external_id',
  'created_at',
  'updated_at',
  'identities',
];
const SECRET_COLUMNS = [
  'password_hash',
  'password_scheme',
  'totp_secret',
  'totp_last_step',
  'recovery_digests',
  'passkeys',
  'must_change_password',
];

/** A new column goes last, since programs may read the others by position. */
export function exportedColumns(withSecrets: boolean): string[] {
  return [...PROFILE_COLUMNS, ...(withSecrets ? SECRET_COLUMNS : []), 'organizations'];
}

const OF_USER = 'instance_id = u.instance_id AND user_id = u.id';
const PROFILE = `
  u.id, u.email, u.email_verified_at IS NOT NULL AS email_verified, u.email_verified_at, u.name, u.avatar_url, u.role,
  u.status, u.metadata::text, u.external_id, u.created_at, u.updated_at,
  (SELECT coalesce(json_agg(CASE WHEN unproven
       THEN json_build_object('provider', provider, 'issuer', issuer, 'subject', subject, 'email', email, 'unproven', true)
       ELSE json_build_object('provider', provider, 'issuer', issuer, 'subject', subject, 'email', email)
     END ORDER BY issuer, subject), '[]')
   FROM identities WHERE ${OF_USER}) AS identities`;
const SECRETS = `
  p.hash AS password_hash, p.scheme AS password_scheme, f.sealed_secret AS totp_secret, f.last_step AS totp_last_step,
  f.recovery_digests, coalesce(p.must_change, false) AS must_change_password,
  (SELECT coalesce(json_agg(k ORDER BY id), '[]') FROM (
     SELECT id, host, translate(encode(public_key, 'base64'), E'+/=\\n', '-_') AS public_key, counter, name, created_at
     FROM passkeys WHERE ${OF_USER}) k) AS passkeys`;
const SECRET_TABLES = `
  LEFT JOIN LATERAL (SELECT * FROM passwords WHERE ${OF_USER} LIMIT 1) p ON true
  LEFT JOIN LATERAL (SELECT * FROM two_step_factors WHERE ${OF_USER} LIMIT 1) f ON true`;

interface ExportedUser extends Record<string, unknown> {
  id: string;
  metadata: unknown;
  password_hash?: string | null;
  password_scheme?: string | null;
  totp_secret?: string | null;
}

interface StoredUser extends ExportedUser {
  membership_count: number;
}

/** Pages of users by id, with their secrets if a vault is given. No connection is held while a slow reader waits. */
export async function* exportedUsers(
  database: Database,
  instance: Instance,
  vault: Vault | null,
): AsyncGenerator<ExportedUser[]> {
  const page = prepare<[instanceId: string, after: string | null], StoredUser>(
    vault ? 'export_users_with_secrets' : 'export_users',
    `
    SELECT ${PROFILE} ${vault ? `, ${SECRETS}` : ''},
      (SELECT count(*)::int FROM org_members WHERE ${OF_USER}) AS membership_count
    FROM (SELECT * FROM users WHERE instance_id = $1 AND ($2::uuid IS NULL OR id > $2) ORDER BY id LIMIT ${PAGE}) u
    ${vault ? SECRET_TABLES : ''} ORDER BY u.id`,
  );
  for (let after: string | undefined; ;) {
    const users = await database.run(page, [instance.id, after ?? null]);
    for (const part of inParts(users)) {
      const rows = await withMemberships(database, instance, part);
      yield vault ? rows.map((user) => unseal(user, instance.id, vault)) : rows;
      await setImmediate();
    }
    if (users.length < PAGE) return;
    after = users.at(-1)?.id;
  }
}

/** A user whose memberships do not fit in one row is repeated with the rest of them. */
async function withMemberships(
  database: Database,
  instance: Instance,
  users: StoredUser[],
): Promise<ExportedUser[]> {
  const memberIds = users.flatMap(({ id, membership_count: count }) => (count > 0 ? id : []));
  const memberships = await exportedMemberships(database, instance, memberIds);
  return users.flatMap((user) =>
    splitMemberships(memberships.get(user.id) ?? []).map((organizations) => ({ ...user, organizations })),
  );
}

/** Metadata and memberships are written a part at a time, since a whole page of them would hold up other requests. */
function* inParts(users: StoredUser[]): Generator<StoredUser[]> {
  let part: StoredUser[] = [];
  let length = 0;
  for (const user of users) {
    const json = String(user.metadata);
    part.push({ ...user, metadata: new JsonText(json) });
    length += json.length + user.membership_count * MEMBERSHIP_LENGTH;
    if (length < PART_LENGTH) continue;
    yield part;
    [part, length] = [[], 0];
  }
  if (part.length > 0) yield part;
}

function unseal(user: ExportedUser, instanceId: string, vault: Vault): ExportedUser {
  const { id, password_hash: hash, password_scheme: scheme, totp_secret: sealed } = user;
  return {
    ...user,
    password_hash: hash && scheme ? revealHash({ hash, scheme }, vault) : null,
    password_scheme: scheme?.replace(/^sealed-/, '') ?? null,
    totp_secret: sealed ? (vault.open(totpContext({ instanceId, id }), sealed) as string) : null,
  };
}
