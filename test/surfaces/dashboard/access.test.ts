import { beforeAll, expect, test } from '@jest/globals';
import { Member, dashboardUrl, setupLinkOf, withToken } from '../../support/dashboard.js';
import { eventually, http } from '../../support/http.js';
import { nextMail } from '../../support/mail.js';
import { expectDocumented } from '../../support/openapi.js';
import { addMember, createOrganization } from '../../support/organizations.js';
import { declaredRoutes } from '../../support/routes.js';
import { ADMIN_TOKEN } from '../../support/server.js';
import { PASSWORD, custom, newEmail, ownServer, sql, unique } from '../../support/tenant.js';
import { Visitor } from '../../support/visitor.js';

const routes = declaredRoutes();
const CLIENT = {
  client_id: 'cli',
  client_secret: 'own-secret-of-a-client',
  grant_types: ['client_credentials'],
};
const people = {};
let server, tenant, params, tokens;

beforeAll(async () => {
  server = await ownServer({ CLOWK_DASHBOARD_SIGNUP: 'open', SMTP_URL: '' });
  const owner = (people['owner'] = await Member.join(server));
  for (const role of ['admin', 'viewer']) people[role] = await owner.invite(role);
  const outsider = (people['outsider'] = new Member(server));
  await (await outsider.open('/sign-up')).submit({ email: outsider.email, password: PASSWORD });
  outsider.home = new URL((await outsider.submit('/dashboard', { name: 'Others' })).url).pathname;

  tenant = await owner.createApp();
  await tenant.change({ providers: { github: custom('own') }, oauth_clients: [CLIENT] });
  const { sub } = (await tenant.signInWith('github')).claims;
  const organization = await createOrganization(tenant);
  await addMember(tenant, organization, sub);
  params = {
    workspace: owner.home.split('/').pop(),
    app: tenant.data.app_id,
    instance: tenant.id,
    user: sub,
    org: organization.id,
    role: 'member',
    name: 'github',
    kind: 'secret',
    client: 'cli',
  };
  Object.assign(params, await addWebhook(tenant.id));
  tokens = { own: await owner.createToken(), foreign: await outsider.createToken() };
});

/** A webhook at a path that this server itself refuses, with one delivery. */
async function addWebhook(instance) {
  const base = `/admin/v1/instances/${instance}/webhooks`;
  const { id } = (
    await withToken(server, ADMIN_TOKEN, base, {
      json: { url: `http://127.0.0.1:${server.port}/nowhere`, events: [] },
    })
  ).json;
  await withToken(server, ADMIN_TOKEN, `${base}/${id}/test`, { json: {} });
  return {
    webhook: id,
    delivery: (await withToken(server, ADMIN_TOKEN, `${base}/${id}/deliveries`)).json[0].id,
  };
}

const fill = (path, values = params) => path.replace(/:(\w+)/g, (_, name) => values[name] ?? 'unknown');

/** Stated apart from the routes' own declarations, so that a wrong declaration fails. */
function roleNeeded(method, path) {
  if (/workspace\/settings$/.test(path) || (method === 'POST' && path.endsWith(':workspace/members')))
    return 'owner';
  return method === 'POST' || /\/(new-app|new|import|import\/review|export|test|test\/result)$/.test(path)
    ? 'admin'
    : 'viewer';
}

const scoped = routes.filter(({ path }) => /^\/dashboard\/.*:(workspace|app|instance)/.test(path));

test('the dashboard’s other routes are these', () => {
  const rest = routes.filter((route) => route.path.startsWith('/dashboard') && !scoped.includes(route));
  expect(rest.map(({ method, path, access }) => `${method} ${path} ${access}`).sort()).toEqual([
    'GET /dashboard dashboard:signed-in',
    'GET /dashboard/all-workspaces dashboard:operator',
    'GET /dashboard/all-workspaces/:id dashboard:operator',
    'GET /dashboard/join dashboard:invitation',
    'GET /dashboard/mailbox dashboard:operator',
    'GET /dashboard/new-workspace dashboard:signed-in',
    'POST /dashboard/all-workspaces/:id dashboard:operator',
    'POST /dashboard/join dashboard:invitation',
    'POST /dashboard/new-workspace dashboard:signed-in',
  ]);
});

test.each(scoped)('$method $path, as each role and as an outsider', async ({ method, path }) => {
  const url = dashboardUrl(server) + fill(path);
  const outcomes = {};
  for (const [who, visitor] of [
    ...Object.entries(people).map(([role, member]) => [role, member.visitor]),
    ['nobody', new Visitor()],
  ]) {
    const token = (await visitor.open(`${dashboardUrl(server)}/sign-in?prompt=login`))
      .$('[name=csrf_token]')
      .val();
    // An intent that no page knows, or a deletion that is not confirmed, changes nothing.
    const page = await visitor.send(
      url,
      method === 'POST' ? { form: { csrf_token: token, intent: 'delete' } } : {},
    );
    const hidden = page.status === 404 && who === 'outsider';
    outcomes[who] = page.location?.includes('/sign-in?')
      ? 'sign in'
      : hidden
        ? 'hidden'
        : page.status === 403
          ? 'forbidden'
          : page.status < 500 && (method === 'POST' || page.status < 400);
    if (who === 'viewer') expect(page.html).not.toContain(tenant.secretKey);
    expect(page.html).not.toContain('own-secret');
    if (outcomes[who] === true && path.endsWith('connections/:name'))
      await tenant.change({ providers: { github: custom('own') } });
  }
  const needed = roleNeeded(method, path);
  expect(outcomes).toEqual({
    owner: true,
    admin: needed !== 'owner' || 'forbidden',
    viewer: needed === 'viewer' || 'forbidden',
    outsider: 'hidden',
    nobody: 'sign in',
  });
  expect(
    (
      await people['owner'].visitor.send(
        url.replace(dashboardUrl(server), tenant.url),
        method === 'POST' ? { form: {} } : {},
      )
    ).status,
  ).toBe(404);
});

const BODIES = {
  'POST /admin/v1/instances/:instance/webhooks': () => ({
    url: `http://127.0.0.1:${server.port}/other`,
    events: [],
  }),
  'POST /admin/v1/apps': () => ({ name: unique('App') }),
  'PATCH /admin/v1/apps/:app': () => ({ name: unique('App') }),
  'POST /admin/v1/instances': () => ({ subdomain: unique('t') }),
  'POST /admin/v1/instances/:instance/clients': () => ({
    client_name: 'New',
    redirect_uris: ['https://app.example/cb'],
  }),
};

const isForOperator = ({ method, path }) => path.startsWith('/admin/v1/workspaces') && method !== 'GET';

test.each(routes.filter(isForOperator))('$method $path is the operator’s alone', async ({ method, path }) => {
  const { outsider } = people;
  await sql('UPDATE users SET email_verified_at = now() WHERE email = $1', [outsider.email], server);
  const json = path.endsWith('/owners') ? { email: outsider.email } : {};
  const as = (token, workspace = outsider.home.split('/').pop()) =>
    withToken(server, token, fill(path, { workspace }), { method, json });
  const refused = [undefined, tenant.secretKey, tokens.own, tokens.foreign];
  expect(await Promise.all(refused.map(async (token) => (await as(token)).status))).toEqual([
    401, 401, 404, 403,
  ]);
  expect((await as(tokens.own, params.workspace)).status).toBe(403);
  for (const missing of ['org_dashboard', 'org_none', '%00'])
    expect([400, 404]).toContain((await as(ADMIN_TOKEN, missing)).status);
  const answer = await as(ADMIN_TOKEN);
  expect(answer.status).toBeLessThan(300);
  expectDocumented(method, path, answer);
});

test.each(routes.filter(({ path }) => path.startsWith('/dashboard/all-workspaces')))(
  '$method $path is hidden from all but the operator',
  async ({ method, path }) => {
    const url = dashboardUrl(server) + fill(path, { id: people['outsider'].home.split('/').pop() });
    const statuses = {};
    for (const [who, member] of Object.entries<Member>(people)) {
      const token = (await member.open('/sign-in?prompt=login')).$('[name=csrf_token]').val();
      const post = { form: { csrf_token: token, intent: 'invite' } };
      statuses[who] = (await member.visitor.send(url, method === 'POST' ? post : {})).status;
    }
    expect(statuses).toEqual({ owner: 200, admin: 404, viewer: 404, outsider: 404 });
  },
);

test.each(routes.filter((route) => route.path.startsWith('/admin/') && !isForOperator(route)))(
  '$method $path, by each token',
  async ({ method, path }) => {
    const as = (token, values) =>
      withToken(server, token, fill(path, values), {
        method,
        json: method === 'GET' ? undefined : (BODIES[`${method} ${path}`]?.() ?? {}),
      });
    for (const token of [tokens.own, ADMIN_TOKEN]) {
      const entry = { subdomain: unique('t'), providers: { github: {} }, oauth_clients: [CLIENT] };
      const { id, data } = (await withToken(server, tokens.own, '/admin/v1/instances', { json: entry })).json;
      const values = {
        ...params,
        instance: id,
        app: data.app_id,
        ...(path.includes(':webhook') && (await addWebhook(id))),
      };
      if (path.endsWith('/activate'))
        await withToken(server, token, `/admin/v1/instances/${id}/keys/secret`, { json: {} });

      for (const wrong of [undefined, 'wrong', data.secret_key])
        expect((await as(wrong, values)).status).toBe(401);
      const foreign = await as(tokens.foreign, values);
      if (path.includes(':')) expect(foreign.status).toBe(404);
      expect(foreign.text).not.toMatch(new RegExp(`${id}|${data.app_id}`));
      const answer = await as(token, values);
      expect([answer.status < 300, answer.text]).toEqual([true, expect.not.stringContaining('dashboard')]);
      expectDocumented(method, path, answer);
    }
  },
);

test('no key or token reaches the dashboard’s own instance', async () => {
  const [{ id, publishable_key: key, app_id: appId }] = await sql(
    "SELECT * FROM instances WHERE subdomain = '_dashboard'",
    [],
    server,
  );
  for (const path of [`/admin/v1/instances/${id}/keys`, `/admin/v1/apps/${appId}`])
    expect((await withToken(server, ADMIN_TOKEN, path)).status).toBe(404);
  expect(
    (
      await http(`${dashboardUrl(server)}/api/v1/users`, {
        headers: { 'x-clowk-secret-key': tenant.secretKey },
      })
    ).status,
  ).toBe(401);
  const search = await http(`${server.url}/api/v1/instances/search?query=publishable_key:${key}`, {
    headers: { 'x-clowk-publishable-key': key },
  });
  expect(search.status).toBe(401);
  for (const query of [
    'redirect_uri=https://app.example/cb',
    'return_to=//app.example',
    'return_to=/dashboard@app.example',
  ]) {
    const done = await (await people['admin'].open(`/sign-in?${query}`)).submit();
    expect([done.token, new URL(done.url).origin]).toEqual([undefined, dashboardUrl(server)]);
  }
});

test('only the operator reads the mailbox', async () => {
  const { email } = await tenant.createUser();
  await people['admin'].submit(
    `${tenant.path}/users/${(await tenant.api(`/users/search?query=email:${email}`)).json[0].id}`,
    {},
    'Send a password reset',
  );
  for (const who of ['admin', 'outsider'])
    expect((await people[who].open('/dashboard/mailbox')).status).toBe(404);
  const link = await eventually(async () =>
    (await people['owner'].open('/dashboard/mailbox')).link('Choose a new password'),
  );
  expect((await (await new Visitor().open(link)).submit({ password: PASSWORD })).status).toBeLessThan(400);
  expect((await tenant.api(`/users/search?query=email:${email} provider:email`)).json).toHaveLength(1);
});

test('a revoked token and a removed member lose access at once, and the last owner stays', async () => {
  const { owner, viewer, outsider } = people;
  await outsider.submit(`${outsider.home}/settings`, {}, 'Revoke');
  expect((await withToken(server, tokens.foreign, '/admin/v1/apps')).status).toBe(401);
  const [{ id }] = await sql('SELECT id FROM users WHERE email = $1', [viewer.email], server);
  await owner.submit(`${owner.home}/members`, { member: id, role: 'owner' }, 'Change');
  const wayBack = (await viewer.submit(`${owner.home}/members`, { role: 'owner' }, 'Invite')).$('pre').text();
  await owner.submit(`${owner.home}/members`, { member: id }, 'Remove');
  expect((await viewer.visitor.open(wayBack)).status).toBe(400);
  expect((await viewer.open(tenant.path)).status).toBe(404);
  expect((await owner.submit(`${owner.home}/members`, { role: 'admin' }, 'Change')).alert).toContain(
    'needs an owner',
  );
});

test('by default only links admit people: each works once, and a mailed one only for its address', async () => {
  const closed = await ownServer();
  const owner = await Member.join(closed);
  expect((await owner.open(owner.home)).text).toContain('My App');
  expect((await new Visitor().open(setupLinkOf(closed))).status).toBe(400);
  const stranger = new Visitor();
  const form = (await stranger.open(`${dashboardUrl(closed)}/sign-in`)).form({
    email: newEmail(),
    password: PASSWORD,
  });
  expect((await stranger.open(`${dashboardUrl(closed)}/sign-up`, form)).alert).toContain(
    'not taking new sign-ups',
  );

  const email = newEmail();
  await owner.submit(`${owner.home}/members`, { email, role: 'viewer' }, 'Invite');
  const invitation = await stranger.open((await nextMail(email)).link);
  expect((await invitation.submit({ email: newEmail(), password: PASSWORD })).alert).toContain(
    `must be ${email}`,
  );
  const waiting = await invitation.submit({ password: PASSWORD });
  expect((await waiting.submit({ code: (await nextMail(email)).code })).url).toContain(owner.home);
  expect((await stranger.open(new URL('/dashboard/new-workspace', invitation.url).href)).status).toBe(404);

  const link = (await owner.submit(`${owner.home}/members`, { role: 'admin' }, 'Invite')).$('pre').text();
  expect(
    (
      await (
        await new Visitor().open(link)
      ).submit({ email: owner.email, password: 'not the owner’s password' })
    ).alert,
  ).toContain('already exists');
  await closed.stop();
  expect((await ownServer(closed.env)).stdout).not.toContain('/dashboard/join');
});
