import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { Member, withToken } from '../../support/dashboard.js';
import { http } from '../../support/http.js';
import { startNameServer } from '../../support/name-server.js';
import { throughGoogle } from '../../support/oidc.js';
import { createOrganization } from '../../support/organizations.js';
import { scratchFolder } from '../../support/server.js';
import {
  PASSWORD,
  Tenant,
  admin,
  generic,
  newEmail,
  newPerson,
  ownServer,
  sql,
} from '../../support/tenant.js';
import { Visitor } from '../../support/visitor.js';

const txt = new Map();

let server, owner;
beforeAll(async () => {
  const config = join(scratchFolder(), 'clowk.json');
  writeFileSync(
    config,
    JSON.stringify({
      instances: [
        {
          app: 'From file',
          subdomain: 'filed',
          settings: { min_password_length: 12, organizations: 'off' },
          roles: { owner: ['org:manage'], guest: [] },
          claims: { plan: 'metadata.plan' },
        },
      ],
    }),
  );
  server = await ownServer({
    CLOWK_CONFIG: config,
    CLOWK_DNS_SERVERS: await startNameServer(txt),
  });
  owner = await Member.join(server);
});

test('settings save, and a bad value is named beside its field with what was typed', async () => {
  const tenant = await owner.createApp();
  const refused = await owner.submit(
    `${tenant.path}/settings`,
    { min_password_length: 'ten', password_require_symbol: 'on' },
    'Save passwords',
  );
  expect([refused.status, refused.$('#min_password_length-note').text()]).toEqual([
    422,
    'Must be a whole number from 6 to 128',
  ]);
  expect([
    refused.$('#min_password_length').val(),
    refused.$('#password_require_symbol').is(':checked'),
    refused.$('#allow_email_signin').is(':checked'),
  ]).toEqual(['ten', true, true]);
  await refused.submit({ min_password_length: '10' }, 'Save passwords');
  expect((await tenant.signUp()).alert).toContain('a symbol');
  expect(await sql('SELECT settings FROM instances WHERE id = $1', [tenant.id], server)).toEqual([
    { settings: { min_password_length: 10, password_require_symbol: true } },
  ]);
});

test('what the config file sets is marked, and cannot be changed or deleted', async () => {
  const [{ id, data }] = (await admin('/instances?query=filed', {}, server)).json;
  const page = await owner.open(`/dashboard/instances/${id}/settings`);
  expect([page.$('#min_password_length').is(':disabled'), page.text]).toEqual([
    true,
    expect.stringContaining('Set by the config file'),
  ]);
  await page.submit({ min_password_length: '6' }, 'Save passwords');
  expect((await admin(`/instances/${id}/settings`, {}, server)).json.data.min_password_length).toBe(12);
  for (const path of [`/instances/${id}`, `/apps/${data.app_id}`])
    expect((await admin(path, { method: 'DELETE' }, server)).json.code).toBe('managed_by_config');
});

test('a renamed or deleted subdomain stays with its workspace; deleting takes the typed name', async () => {
  const tenant = await owner.createApp();
  const other = new Member(server);
  Object.assign(other, {
    visitor: owner.visitor,
    home: new URL((await owner.submit('/dashboard/new-workspace', { name: 'Second' })).url).pathname,
  });
  const token = await other.createToken();
  const old = new URL(tenant.url).hostname.split('.')[0];

  expect((await owner.submit(`${tenant.path}/instance`, { subdomain: 'www' })).alert).toContain('reserved');
  await owner.submit(`${tenant.path}/instance`, { subdomain: 'Renamed' });
  expect((await http(tenant.page('/sign-in'))).status).toBe(404);
  expect(
    (await owner.submit(`${tenant.path}/instance`, { confirm: 'wrong' }, 'Delete instance')).status,
  ).toBe(422);
  await owner.submit(`${tenant.path}/instance`, { confirm: 'renamed' }, 'Delete instance');
  expect((await owner.open(tenant.path)).status).toBe(404);
  for (const subdomain of [old, 'renamed']) {
    expect((await withToken(server, token, '/admin/v1/instances', { json: { subdomain } })).status).toBe(409);
    expect((await admin('/instances', { json: { subdomain } }, server)).status).toBe(201);
  }
});

test('the management API does not read the environment', async () => {
  expect(
    (await admin('/instances', { json: { subdomain: 'plain', app: '${CLOWK_MASTER_KEY}' } }, server)).json
      .data.app,
  ).toBe('${CLOWK_MASTER_KEY}');
});

test('an OIDC connection is added, shows its callback URL, and keeps its secret from a new issuer', async () => {
  const [tenant, { issuer, client_id, client_secret }] = [await owner.createApp(), generic('a')];
  const page = await owner.submit(`${tenant.path}/connections`, { name: 'Okta', issuer });
  expect(page.$('pre').text()).toMatch(/\/oauth\/oidc\/conn_\w+\/callback$/);
  const saved = await page.submit({ enabled: 'on', client_id, client_secret }, 'Save');
  await saved.submit({ label: 'Work' }, 'Save');
  expect((await tenant.signInWith('okta')).claims.provider).toBe('okta');
  expect((await saved.submit({ issuer: generic('b').issuer }, 'Save')).alert).toContain(
    'must be given again',
  );
});

test('users are created, found, blocked and deleted, and their text stays text', async () => {
  const [tenant, email] = [await owner.createApp(), newEmail()];
  const page = await owner.submit(`${tenant.path}/users/new`, {
    email,
    name: '<b>"x"</b>',
    password: PASSWORD,
  });
  expect([page.$('h1').text(), page.$('b').length]).toEqual(['<b>"x"</b>', 0]);
  for (const q of [email.slice(2, 9), '"x"', 'provider:email'])
    expect((await owner.open(`${tenant.path}/users?q=${encodeURIComponent(q)}`)).$('tbody tr')).toHaveLength(
      1,
    );
  expect((await owner.open(`${tenant.path}/users?q=nickname:x`)).alert).toContain('unknown field');
  await page.submit({}, 'Block');
  expect((await tenant.signIn(email)).alert).toContain('blocked');
  await page.submit({ confirm: email }, 'Delete user');
  expect(await tenant.count('users')).toBe(0);
});

test('a logo is judged by its content, and served by the instance', async () => {
  const tenant = await owner.createApp();
  const upload = async (bytes) => {
    const { action } = (await owner.open(`${tenant.path}/branding`)).form({}, 'Upload');
    const body = Buffer.concat([
      Buffer.from('--b\r\nContent-Disposition: form-data; name="logo"; filename="a.png"\r\n\r\n'),
      bytes,
      Buffer.from('\r\n--b--\r\n'),
    ]);
    return owner.visitor.open(action, {
      body,
      headers: { 'content-type': 'multipart/form-data; boundary=b' },
    });
  };
  const png = Buffer.from('89504e470d0a1a0a', 'hex');
  expect((await upload(Buffer.from('<svg onload="alert(1)"/>'))).alert).toContain('PNG, JPEG or WebP');
  expect((await upload(Buffer.concat([png, Buffer.alloc(1_100_000)]))).alert).toContain('at most 1 MB');
  await upload(png);
  const src = (await new Visitor().open(tenant.page('/sign-in'))).$('img').attr('src');
  expect((await http(tenant.url + src)).headers['content-type']).toBe('image/png');
  expect(
    (await owner.submit(`${tenant.path}/branding`, { terms_url: 'javascript:alert(1)' }, 'Save')).status,
  ).toBe(422);
});

test('a custom domain serves an instance only once its TXT record stands', async () => {
  const [tenant, rival, domain] = [await owner.createApp(), await owner.createApp(), 'auth.shop.test'];
  const ask = async (name) =>
    (await http(`http://internal-name:${server.port}/tls/ask?domain=${name}`)).status;
  const claim = (instance) =>
    owner.submit(`${instance.path}/domains`, { domain: `https://${domain.toUpperCase()}/` }, 'Add domain');
  const [page, rivalPage] = [await claim(tenant), await claim(rival)];
  expect((await page.submit({}, 'Verify')).alert).toContain('no matching TXT record');
  expect([await ask(domain), await ask(new URL(tenant.url).hostname), await ask('nobody.localhost')]).toEqual(
    [404, 200, 404],
  );

  txt.set(`_clowk.${domain}`, [/clowk-verification=\w{32}/.exec(page.text)[0]]);
  expect((await rivalPage.submit({}, 'Verify')).status).toBe(422);
  await page.submit({}, 'Verify');
  const there = new Tenant({ ...tenant.data, url: `http://${domain}:${server.port}` }, server);
  expect(await ask(domain)).toBe(200);
  for (const signIn of [
    await throughGoogle(await new Visitor().open(there.page('/oauth/authorize', { provider: 'google' }))),
    await there.signUp(),
  ])
    expect(await there.sessionStatus(signIn.token)).toBe('active');
  await page.submit({}, 'Remove');
  expect(await ask(domain)).toBe(404);
  expect(
    (await owner.submit(`${tenant.path}/domains`, { domain: 'dev.localhost' }, 'Add domain')).alert,
  ).toContain('own hosts');
});

test('with 10,000 instances, lists come a page at a time and search finds one', async () => {
  const workspace = owner.home.split('/').pop();
  await sql(
    "INSERT INTO apps SELECT 'app_bulk' || n, $1, 'Bulk ' || n FROM generate_series(1, 10000) n",
    [workspace],
    server,
  );
  await sql(
    `INSERT INTO instances (id, app_id, subdomain, environment, publishable_key)
     SELECT 'inst_bulk' || n, 'app_bulk' || n, 'bulk-' || n, 'development', 'pk_bulk' || n FROM generate_series(1, 10000) n`,
    [],
    server,
  );
  const first = await owner.open(owner.home);
  const names = [first, await first.click('Next page')].flatMap((page) =>
    page
      .$('td:first-child')
      .toArray()
      .map((cell) => page.$(cell).text()),
  );
  expect(new Set(names).size).toBe(50);
  expect((await owner.open(`${owner.home}?q=bulk-7777`)).$('td:first-child').text()).toBe('Bulk 7777');
});

test('a workspace answers to the names that it was released with', async () => {
  const id = owner.home.split('/').pop();
  const released = `/dashboard/organizations/${id}`;
  for (const page of ['', '/members', '/events', '/settings', '/new-app']) {
    const [before, now] = [await owner.open(released + page), await owner.open(owner.home + page)];
    expect([before.status, before.$('h1').text()]).toEqual([200, now.$('h1').text()]);
  }
  expect((await owner.open('/dashboard/new-organization')).$('h1').text()).toBe('New workspace');

  const { data } = await owner.createApp();
  const token = await owner.createToken();
  expect(token).toMatch(/^clk_org_/);
  for (const path of [`/apps/${data.app_id}`, `/instances/${data.id}`]) {
    const { json } = await withToken(server, token, `/admin/v1${path}`);
    expect(json.data).toMatchObject({ workspace_id: id, organization_id: id });
  }
});

test('an unverified owner who then uses Google keeps their workspace by showing their password', async () => {
  const own = await ownServer({ CLOWK_DASHBOARD_SIGNUP: 'open', SMTP_URL: '' });
  const member = new Member(own);
  await (await member.open('/sign-up')).submit({ email: member.email, password: PASSWORD });
  const home = new URL((await member.submit('/dashboard', { name: 'Mine' })).url).pathname;

  const offer = await throughGoogle(
    await new Member(own).open('/sign-in'),
    newPerson({ email: member.email }),
  );
  expect(new URL((await offer.submit({ password: PASSWORD })).url).pathname).toBe(home);
});

test('scope descriptions save for one API, or for all that have the scope', async () => {
  const tenant = await owner.createApp();
  const apis = 'https://a.example read write\nhttps://b.example read';
  const save = (scope_descriptions) =>
    owner.submit(`${tenant.path}/clients`, { apis, scope_descriptions }, 'Save APIs');
  const refused = await save('raed See things');
  expect([refused.status, refused.$('#scope_descriptions-note').text()]).toEqual([
    422,
    '“raed” is not a scope of any API',
  ]);
  const saved = await save('read See things\nhttps://b.example read See bills\nwrite  Change things');
  await saved.submit({}, 'Save APIs');
  expect(
    (await admin(`/instances/${tenant.id}`, {}, server)).json.data.apis.map((api) => api.scope_descriptions),
  ).toEqual([{ read: 'See things', write: 'Change things' }, { read: 'See bills' }]);
});

test('an audience is read like any typed URL, unless it is registered already', async () => {
  const tenant = await owner.createApp();
  await tenant.change({ apis: [{ audience: 'HTTPS://old.example', scopes: [] }] });
  const typed = {
    apis: 'HTTPS://old.example\nHttps://a.example\u200B read',
    scope_descriptions: 'Https://a.example read See things',
  };
  await owner.submit(`${tenant.path}/clients`, typed, 'Save APIs');
  expect((await admin(`/instances/${tenant.id}`, {}, server)).json.data.apis).toEqual([
    { audience: 'HTTPS://old.example', scopes: [] },
    { audience: 'https://a.example', scopes: ['read'], scope_descriptions: { read: 'See things' } },
  ]);
});

test('a client’s token terms save, and an empty field clears one', async () => {
  const tenant = await owner.createApp();
  const terms = {
    default_scope: 'openid',
    token_lifetime_seconds: 60,
    refresh_token_lifetime_seconds: 600,
    offline_access_days: 30,
  };
  const added = await owner.submit(
    `${tenant.path}/clients`,
    { redirect_uris: 'https://cli.example/cb', ...terms },
    'Add client',
  );
  const stored = async () => (await admin(`/instances/${tenant.id}/clients`, {}, server)).json[0].data;
  expect(await stored()).toMatchObject(terms);
  const refused = await added.submit({ offline_access_days: 'many' }, 'Save');
  expect(refused.$('#offline_access_days-note').text()).toBe('Must be a whole number from 1 to 365');
  await added.submit({ offline_access_days: '' }, 'Save');
  const { offline_access_days, token_lifetime_seconds } = await stored();
  expect([offline_access_days, token_lifetime_seconds]).toEqual([undefined, 60]);
});

test('roles, claims and the organizations setting are read-only where the config file sets them', async () => {
  const [{ id }] = (await admin('/instances?query=filed', {}, server)).json;
  for (const [path, form] of <[string, object][]>[
    ['/organizations', { intent: 'turn-on' }],
    ['/roles', { intent: 'add', name: 'billing' }],
    ['/roles/guest', { permissions: 'invoices:read' }],
    ['/roles/guest', { intent: 'delete', confirm: 'guest' }],
    ['/claims', { intent: 'save', claim: 'crm', source: 'external_id' }],
    ['/claims', { intent: 'remove', name: 'plan' }],
  ]) {
    const page = await owner.open(`/dashboard/instances/${id}${path}`);
    expect([page.text, page.$('main [method=post] button').length]).toEqual([
      expect.stringContaining('config file'),
      0,
    ]);
    const token = page.$('[name=csrf_token]').val();
    const refused = await owner.visitor.open(page.url, { form: { csrf_token: token, ...form } });
    expect(refused.alert).toContain('is set by the config file');
  }
});

test('an organization’s domain is verified by the TXT record that its page shows', async () => {
  const tenant = await owner.createApp();
  await createOrganization(tenant);
  const path = `${tenant.path}/organizations/acme/domains`;
  const page = await owner.submit(path, { domain: 'acme.test' }, 'Add domain');
  expect((await page.submit({}, 'Verify')).alert).toContain('no matching TXT record');
  txt.set(page.$('pre').first().text(), [page.$('pre').last().text()]);
  await page.submit({}, 'Verify');
  expect((await tenant.api('/organizations/acme/domains')).json[0].data.verified).toBe(true);
});
