import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { openFolder } from '../server/processes.js';
import { createDatabase, query } from '../support/database.js';
import { runEveryFlow } from '../support/every-flow.js';
import { MASTER_KEY, clowk, freePort, startServer } from '../support/server.js';
import { createTenant, ownServer, shared } from '../support/tenant.js';

const NAME = 'Line\u2028“two” \\N \t 😀';
const cwd = openFolder();
const file = join(cwd, 'clowk.backup');
const keyFile = join(cwd, '.clowk/master.key');
const ORGANIZATION_LISTS = ['', '/acme/members', '/acme/invitations', '/acme/domains'];
let settings, used, named, removed, organizations;

/** Gives each of the organizations' tables a row. */
async function fillOrganization(tenant) {
  await tenant.api('/organizations', {
    json: { name: 'Acme', created_by: named.id, metadata: { name: NAME } },
  });
  await tenant.api('/organizations/acme/members', { json: { user_id: removed.id } });
  await tenant.api(`/organizations/acme/members/${removed.id}`, { method: 'DELETE' });
  await tenant.api('/organizations/acme/invitations', {
    json: { email: 'new@acme.example', send_mail: false },
  });
  await tenant.api('/organizations/acme/domains', { json: { domain: 'acme.example', verified: true } });
}

const listOrganizations = (tenant) =>
  Promise.all(ORGANIZATION_LISTS.map(async (path) => (await tenant.api(`/organizations${path}`)).json));

beforeAll(async () => {
  settings = {
    ...shared.env,
    PORT: String(await freePort()),
    DATABASE_URL: undefined,
    CLOWK_MASTER_KEY: undefined,
  };
  const embedded = await startServer(settings, { cwd });
  try {
    used = await runEveryFlow(embedded);
    named = await used.tenant.createUser({ metadata: { name: NAME } });
    removed = await used.tenant.createUser();
    await fillOrganization(used.tenant);
    organizations = await listOrganizations(used.tenant);
    expect(await clowk(['backup', file], {}, { cwd })).toMatchObject({ code: 0, stderr: '' });
  } finally {
    await embedded.stop();
  }
}, 120_000);

const external = async () => ({
  DATABASE_URL: await createDatabase(),
  CLOWK_MASTER_KEY: readFileSync(keyFile, 'utf8').trim(),
});

test('a backup of the embedded database carries on in an external one', async () => {
  const { tenant, person, factor } = used;
  const target = await external();
  expect(await clowk(['restore', file], target)).toMatchObject({ code: 0, stderr: '' });
  const server = await ownServer({ ...settings, ...target });

  expect((await tenant.api(`/users/${named.id}`)).json.data).toMatchObject({
    email: named.email,
    metadata: { name: NAME },
  });
  expect(organizations.map((list) => list.length)).toEqual([1, 1, 1, 1]);
  expect(await listOrganizations(tenant)).toEqual(organizations);
  expect(await query(target.DATABASE_URL, 'SELECT user_id FROM org_removals')).toEqual([
    { user_id: removed.id },
  ]);
  const end = await (await tenant.signIn(person.email)).submit({ code: factor.recoveryCodes[1] });
  expect(await tenant.sessionStatus(end.token)).toBe('active');
  expect((await tenant.signInWith('github')).token).toBeDefined();
  await server.stop();
  expect(await clowk(['restore', file], target)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('empty'),
  });
});

test('a damaged backup or another master key is refused, and leaves the database usable for the next try', async () => {
  const target = await external();
  const cut = join(cwd, 'cut.backup');
  writeFileSync(cut, readFileSync(file).subarray(0, -200));
  expect(await clowk(['restore', cut], target)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not a whole Clowk backup'),
  });
  expect(await clowk(['restore', file], { ...target, CLOWK_MASTER_KEY: MASTER_KEY })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/master.key/i),
  });
  expect((await clowk(['restore', file], target)).code).toBe(0);
  expect(await query(target.DATABASE_URL, 'SELECT id FROM users')).toHaveLength(3);
});

test('a backup never replaces a file', async () => {
  expect(await clowk(['backup', file], {}, { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists'),
  });
});

test('a generated master key is rotated in its folder', async () => {
  const before = readFileSync(keyFile, 'utf8');
  expect((await clowk(['rotate-master-key'], {}, { cwd })).code).toBe(0);
  expect(readFileSync(keyFile, 'utf8')).not.toBe(before);
  expect((await clowk(['config', 'export', '--with-secrets'], {}, { cwd })).stdout).toContain(
    used.tenant.secretKey,
  );
});

test('rotation does not disturb a running server, and afterwards only the new key starts one', async () => {
  const server = await ownServer();
  const tenant = await createTenant({}, server);
  const next = 'cd'.repeat(32);
  expect((await clowk(['rotate-master-key'], { ...server.env, CLOWK_NEW_MASTER_KEY: next })).code).toBe(0);
  const { token } = await tenant.signInWith('google');
  await server.stop();

  await expect(startServer(server.env)).rejects.toThrow(/master.key/i);
  await ownServer({ ...server.env, CLOWK_MASTER_KEY: next });
  expect(await tenant.sessionStatus(token)).toBe('active');
});
