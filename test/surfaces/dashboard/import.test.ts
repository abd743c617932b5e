import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from '@jest/globals';
import pg from 'pg';
import { backupLines } from '#platform/database/backup.js';
import { HELLO, SIGNER_KEY, sample, usersOf } from '../../flows/transfer/support.js';
import { browserTest, expectAccessible, newTab } from '../../support/chromium.js';
import { Member, dashboardUrl } from '../../support/dashboard.js';
import { eventually, http } from '../../support/http.js';
import { admin, createTenant, ownServer, sql } from '../../support/tenant.js';

const ONE = 'email\nann@example.com\n';
const MIXED = `${sample('devise.csv')}3,<b>x@,,,\n`;
let server, owner, colleague;

beforeAll(async () => {
  server = await ownServer({ SMTP_URL: '' });
  owner = await Member.join(server);
  colleague = await owner.invite('admin');
});

const newTenant = () => createTenant({}, server);
const pathOf = (tenant, page = '') => `/dashboard/instances/${tenant.id}/users/import${page}`;
const review = (tenant, member = owner) => member.open(pathOf(tenant, '/review'));
const verdict = (page) => page.$('main h2').first().text();
const kept = async (tenant) => [await tenant.count('staged_imports'), await tenant.count('staged_chunks')];
const setRow = (tenant, changes) =>
  sql(`UPDATE staged_imports SET ${changes} WHERE instance_id = $1`, [tenant.id], server);
const imports = (tenant) =>
  sql(
    "SELECT actor_type FROM events WHERE instance_id = $1 AND type = 'users.imported'",
    [tenant.id],
    server,
  );

async function upload(tenant, content, values = {}, member = owner) {
  const { action, form, headers } = (await member.open(pathOf(tenant))).form(values, 'Upload');
  const data = new FormData();
  for (const [name, value] of Object.entries<string>(form)) data.append(name, value);
  data.append('file', new Blob([content]), 'users.csv');
  const encoded = new Response(data);
  return member.visitor.open(action, {
    body: Buffer.from(await encoded.arrayBuffer()),
    headers: { ...headers, 'content-type': encoded.headers.get('content-type') },
  });
}

test('a preview offers to read organization columns, and then counts memberships and those left out', async () => {
  const tenant = await newTenant();
  const file = `${sample('memberships.csv')}eve@example.com,Eve,<b>Initech,owner\n`;
  const unasked = await upload(tenant, file);
  expect(unasked.text).toContain('To import them, set “Read organization columns as memberships”');
  expect(unasked.$('details [name=read_organizations]')).toHaveLength(0);
  await unasked.submit({}, 'Import 5 users');

  const preview = await (await upload(tenant, file)).submit({ read_organizations: 'on' }, 'Preview again');
  expect(verdict(preview)).toBe('4 memberships will be added');
  expect(preview.text).toMatch(
    /3 organizations will be created.*1 membership will be left out.*<b>Initech.*“owner”/,
  );
  expect(verdict(await preview.submit({}, 'Add 4 memberships'))).toBe('4 memberships were added');
  expect(await tenant.count('org_members')).toBe(4);
});

test('a preview stores nobody, and one click imports the file with its pepper', async () => {
  const tenant = await newTenant();
  const preview = await upload(tenant, MIXED, { pepper: '*U' });
  expect(preview.text).toMatch(/2 users will be imported.*Devise.*1 row will be refused.*“<b>x@”/);
  expect(preview.html).not.toMatch(/\*U|CCCCCCCC/);
  expect([await tenant.count('users'), await kept(tenant)]).toEqual([0, [1, 1]]);
  expect((await owner.open(pathOf(tenant))).link('Return to its preview')).toBe(preview.url);

  const result = await preview.submit({}, 'Import 2 users');
  expect(result.text).toMatch(/2 users were imported.*1 row was refused/);
  expect((await result.click('See the users')).text).toContain('two@example.com');
  expect((await tenant.signIn('one@example.com', 'U')).token).toBeDefined();
  expect([await tenant.count('staged_chunks'), await imports(tenant)]).toEqual([
    0,
    [{ actor_type: 'member' }],
  ]);

  expect(preview.text).not.toContain('give it first');
  expect((await upload(await newTenant(), MIXED)).text).toContain('If the app sets a pepper, give it first');

  const again = await upload(tenant, MIXED);
  expect([verdict(again), again.$('[value=import]').length]).toEqual(['Nobody can be imported', 0]);
});

test('without a preview, an upload is imported at once and is not kept', async () => {
  const tenant = await newTenant();
  expect((await upload(tenant, 'nothing', { dry_run: undefined })).status).toBe(422);
  const result = await upload(tenant, MIXED, { dry_run: undefined, pepper: '*U' });
  expect([verdict(result), await kept(tenant)]).toEqual(['2 users were imported', [0, 0]]);
  expect(result.html).not.toContain('*U');
  expect((await tenant.signIn('one@example.com', 'U')).token).toBeDefined();

  const path = `/dashboard/instances/${tenant.id}/users/export`;
  const download = await owner.submit(path, { format: 'csv' }, 'Download');
  expect(download.headers['content-disposition']).toMatch(/^attachment; .*-users\.csv"$/);
  expect(download.html).toContain('two@example.com');
});

test('a signer key is given in the preview, and is kept until it is forgotten', async () => {
  const tenant = await newTenant();
  const first = await upload(tenant, gzipSync(sample('firebase.json')));
  expect(first.$('#refused a[href="#signer_key"]').text()).toBe('Firebase signer key');
  const wrong = await first.submit({ signer_key: '!' }, 'Preview again');
  expect([wrong.status, wrong.$('#signer_key-note').text()]).toEqual([422, 'Must be base64']);
  const keyed = await wrong.submit({ signer_key: SIGNER_KEY }, 'Preview again');
  expect(keyed.html).not.toContain(SIGNER_KEY);
  const forgotten = await keyed.submit({ forget_signer_key: 'on' }, 'Preview again');
  expect([keyed, forgotten].map(verdict)).toEqual(['3 users will be imported', '2 users will be imported']);

  await forgotten.submit({ signer_key: SIGNER_KEY }, 'Preview again');
  const last = await (await review(tenant)).submit({ assume_verified: 'on' }, 'Preview again');
  const stale = await keyed.submit({}, 'Import 3 users');
  expect([stale.alert, await tenant.count('users')]).toEqual([expect.stringMatching(/another preview/), 0]);
  await last.submit({}, 'Import 3 users');
  expect((await tenant.signIn('one@example.com', 'user1password')).token).toBeDefined();
});

test('a file with no address column is kept, and its columns are mapped in the preview', async () => {
  const tenant = await newTenant();
  const refused = await upload(tenant, `Who,"Size, EU",Mot secret\nann@example.com,42,${HELLO}\n`);
  expect([refused.status, refused.$('[value=import]').length]).toEqual([422, 0]);
  const lossy = await refused.submit({ map: 'Who=email' }, 'Preview again');
  expect(lossy.$('#lost').text()).toMatch(/Size, EU.*Mot secret/);
  const whole = await lossy.submit({ field_0: 'keep', field_1: 'password_hash' }, 'Preview again');
  expect(whole.$('#lost')).toHaveLength(0);
  expect(whole.text).toMatch(
    /ann@example.com.*Password \(bcrypt\).*Who ?Email address.*Metadata, as “Size_EU”/,
  );
  await whole.submit({}, 'Import 1 user');
  expect((await usersOf(tenant, 'with_secrets=true'))['ann@example.com']).toMatchObject({
    metadata: { Size_EU: '42' },
    password_hash: HELLO,
  });
});

test('the realms of a file that has several are offered, and one is imported', async () => {
  const tenant = await newTenant();
  const realms = ['master', 'shop'].map((realm) => ({
    realm,
    users: [
      { username: realm, email: `${realm}@example.com`, enabled: true, createdTimestamp: 1700000000000 },
    ],
  }));
  const asked = await upload(tenant, JSON.stringify(realms, null, 2));
  expect(
    asked
      .$('#realm option')
      .toArray()
      .map(({ attribs }) => attribs.value),
  ).toEqual(['', 'master', 'shop']);
  await (await asked.submit({ realm: 'shop' }, 'Preview again')).submit({}, 'Import 1 user');
  expect(Object.keys(await usersOf(tenant))).toEqual(['shop@example.com']);
});

test('a row that would lose its second step leads to the switch that admits it', async () => {
  const tenant = await newTenant();
  const preview = await upload(tenant, `email,password_hash,yubikey_id\nann@example.com,${HELLO},cccccb\n`);
  expect(preview.$('a[href="#allow_lost_second_step"]').first().text()).toMatch(/^Admit users who lose/);
  expect(preview.$('.verdict').text()).toContain('1 user will be blocked');
  expect(preview.$('#allow_lost_second_step').closest('details')).toHaveLength(0);
  const admitted = await preview.submit(
    { allow_lost_second_step: 'on', assume_verified: 'on' },
    'Preview again',
  );
  await admitted.submit({}, 'Import 1 user');
  expect((await tenant.signIn('ann@example.com', 'hello')).token).toBeDefined();
});

test('a file is its member’s alone, and goes when it is replaced, discarded or orphaned', async () => {
  const [tenant, other] = [await newTenant(), await newTenant()];
  const replaced = await upload(tenant, MIXED);
  const preview = await upload(tenant, ONE);
  expect((await replaced.submit({}, 'Preview again')).alert).toMatch(/no longer kept/);
  await replaced.submit({}, 'Discard');
  expect(await kept(tenant)).toEqual([1, 1]);

  const { action, form, headers } = preview.form({}, 'Import 1 user');
  const theirs = await review(tenant, colleague);
  expect(theirs.text).not.toContain('users.csv');
  const csrf_token = theirs.$('[name=csrf_token]').val();
  for (const refused of [
    await colleague.visitor.open(action, { headers, form: { ...form, csrf_token } }),
    await owner.visitor.open(action.replace(tenant.id, other.id), { headers, form }),
  ])
    expect(refused.alert).toMatch(/no longer kept/);

  await preview.submit({}, 'Discard');
  expect((await preview.submit({}, 'Import 1 user')).alert).toMatch(/no longer kept/);
  expect([await kept(tenant), await tenant.count('users')]).toEqual([[0, 0], 0]);

  const leaver = await owner.invite('admin');
  await upload(tenant, ONE, {}, leaver);
  await upload(other, ONE);
  await sql(
    'DELETE FROM memberships WHERE user_id IN (SELECT id FROM users WHERE email = $1)',
    [leaver.email],
    server,
  );
  await admin(`/instances/${other.id}`, { method: 'DELETE' }, server);
  expect([...(await kept(tenant)), ...(await kept(other))]).toEqual([0, 0, 0, 0]);
});

test('clicks on two nodes import once and all show the result, and an expired file is pruned', async () => {
  const [tenant, forgotten] = [await newTenant(), await newTenant()];
  const late = await upload(forgotten, ONE);
  await setRow(forgotten, 'expires_at = now()');
  expect((await late.submit({}, 'Import 1 user')).alert).toMatch(/no longer kept/);
  const preview = await upload(tenant, MIXED);

  const second = await ownServer({ DATABASE_URL: server.env.DATABASE_URL, CLOWK_URL: server.url });
  await eventually(async () => expect(await kept(forgotten)).toEqual([0, 0]));
  const click = async (page, label, { port }) => {
    const { action, form, headers } = page.form({}, label);
    const { host, pathname } = new URL(action);
    const cookie = await owner.visitor.jar.getCookieString(action);
    const answer = await http(`http://127.0.0.1:${port}${pathname}`, {
      form,
      headers: { ...headers, host, cookie },
    });
    expect(answer.status).toBe(303);
    return review(tenant);
  };
  const again = await click(preview, 'Preview again', second);
  const pages = await Promise.all(
    [second, server, second, server].map((node) => click(again, 'Import 2', node)),
  );
  expect(pages.map(verdict)).toEqual(Array(4).fill('2 users were imported'));
  expect(await imports(tenant)).toHaveLength(1);
  await second.stop();
});

test('a file of several chunks is sealed, left out of backups, and never imported in part unnoticed', async () => {
  const tenant = await newTenant();
  const rows = Array.from(
    { length: 150 },
    (_, n) => `u${n}@example.com,${HELLO},"{""bio"":""${'x'.repeat(4_000)}""}"`,
  );
  const file = `email,password_hash,metadata\n${rows.join('\n')}\n`;
  const preview = await upload(tenant, file, { pepper: 'a-secret-pepper' });
  const stored = await sql(
    `SELECT encode(sealed_bytes, 'escape') || i::text AS text
     FROM staged_chunks c JOIN staged_imports i ON i.id = c.import_id WHERE c.instance_id = $1`,
    [tenant.id],
    server,
  );
  expect(stored.map(({ text }) => /example\.com|nFguVi9L|secret-pepper/.test(text))).toEqual([
    false,
    false,
    false,
  ]);

  const pool = new pg.Pool({ connectionString: server.env.DATABASE_URL });
  let backup = '';
  for await (const text of backupLines(pool)) backup += text;
  await pool.end();
  expect([backup.includes(tenant.id), /staged_chunks|sealed_bytes|busy_until/.test(backup)]).toEqual([
    true,
    false,
  ]);

  await sql('DELETE FROM staged_chunks WHERE instance_id = $1 AND position > 300000', [tenant.id], server);
  expect(verdict(await preview.submit({}, 'Import 150 users'))).toBe('The import stopped before the end');
  await (await upload(tenant, file)).submit({}, 'Import');
  expect(Object.keys(await usersOf(tenant))).toHaveLength(150);
});

test('a running import is left alone, and one whose node has stopped can be finished', async () => {
  const tenant = await newTenant();
  const preview = await upload(tenant, ONE);
  await setRow(tenant, "stage = 'importing', busy_until = now() + interval '1 minute'");
  expect(verdict(await preview.submit({}, 'Discard'))).toBe('The import is running');
  expect((await preview.submit({}, 'Preview again')).alert).toMatch(/is being read/);
  expect((await upload(tenant, MIXED)).text).toMatch(/2 users will be.*not kept, because your last import/);

  await setRow(tenant, 'busy_until = now()');
  const stopped = await review(tenant);
  expect(verdict(stopped)).toBe('The import stopped before the end');
  const result = await (await stopped.submit({}, 'Preview again')).submit({}, 'Import 1 user');
  expect(verdict(result)).toBe('1 user was imported');
});

test('a file for which the workspace has no room is previewed, and the page names the limit', async () => {
  const [full, tenant] = [await newTenant(), await newTenant()];
  const large = await upload(full, ONE);
  await setRow(full, `bytes = ${512 * 2 ** 20}`);
  const preview = await upload(tenant, ONE);
  await large.submit({}, 'Discard');
  expect(preview.text).toMatch(/1 user will be imported.*not kept, because a workspace keeps at most 512 MB/);
  expect([preview.$('[value=import]').length, await kept(tenant)]).toEqual([0, [0, 0]]);
});

browserTest('upload, preview and result work in a browser, pass axe and fit a phone', async () => {
  const [tenant, page, url] = [await newTenant(), await newTab(), dashboardUrl(server)];
  const cookies = await owner.visitor.jar.getCookies(url);
  await page.context().addCookies(cookies.map(({ key, value }) => ({ name: key, value, url })));
  await page.goto(url + pathOf(tenant));
  await expectAccessible(page, ['light']);
  const file = `email,name,a_long_column_name_that_no_format_has_heard_of\nann@example.com,Ann,1\nbob@,Bob,2\n`;
  await page
    .getByLabel('File', { exact: true })
    .setInputFiles({ name: 'users.csv', mimeType: 'text/csv', buffer: Buffer.from(file) });
  await page.getByRole('button', { name: 'Upload' }).click();
  await page.getByText('More options').click();
  await page.getByText('Details of row 2').click();
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Import 1 user' }).click();
  await page.getByRole('heading', { name: '1 user was imported' }).waitFor();
  await expectAccessible(page, ['dark']);
});
