import { beforeAll, describe, expect, test } from '@jest/globals';
import { http } from '../../support/http.js';
import {
  addMember,
  createBusinessTenant,
  createOrganization,
  created,
  invite,
} from '../../support/organizations.js';
import { declaredRoutes } from '../../support/routes.js';
import { CALLBACK, newEmail, sql } from '../../support/tenant.js';
import { Visitor } from '../../support/visitor.js';
import { newcomer } from './team.js';

const ADMIN = ['admin'];
const ANY_MEMBER = ['admin', 'member'];

/** Every page and form of one organization, with who may use it. Each form, when it is allowed, changes something. */
const PAGES = [
  ['GET /organization', ANY_MEMBER],
  ['POST /organization', ADMIN, () => ({ name: 'Renamed' })],
  ['GET /organization/leave', ANY_MEMBER],
  ['POST /organization/leave', ANY_MEMBER],
  ['GET /organization/delete', ADMIN],
  // It has other members, and the app made it.
  ['POST /organization/delete', []],
  ['GET /organization/members', ADMIN],
  ['GET /organization/members/:user_id', ADMIN],
  ['POST /organization/members/:user_id', ADMIN, () => ({ 'role:member': 'on' })],
  ['GET /organization/members/:user_id/remove', ADMIN],
  ['POST /organization/members/:user_id/remove', ADMIN],
  ['GET /organization/invitations', ADMIN],
  ['POST /organization/invitations', ADMIN, () => ({ intent: 'invite', email: newEmail(), role: 'member' })],
  [
    'POST /organization/invitations',
    ADMIN,
    ({ invitation }) => ({ intent: 'resend', invitation: invitation.id }),
  ],
  [
    'POST /organization/invitations',
    ADMIN,
    ({ invitation }) => ({ intent: 'withdraw', invitation: invitation.id }),
  ],
  ['GET /organization/domains', ADMIN],
  ['POST /organization/domains', ADMIN, () => ({ intent: 'add', domain: 'another.test' })],
  ['POST /organization/domains', ADMIN, ({ domain }) => ({ intent: 'start-auto-join', claim: domain })],
  ['GET /organization/domains/remove', ADMIN],
  ['POST /organization/domains/remove', ADMIN],
];

/** These belong to a person rather than to an organization, and have tests of their own below. */
const PERSONAL = [
  'GET /organization/list',
  ...['/choose-organization', '/create-organization', '/invitation'].flatMap((path) => [
    `GET ${path}`,
    `POST ${path}`,
  ]),
];

const routes = declaredRoutes().filter(({ path }) => /organization|invitation/.test(path));
let tenant, other, colleague, callers, rival;

beforeAll(async () => {
  [tenant, other] = [await createBusinessTenant(), await createBusinessTenant()];
  colleague = await tenant.createUser();
  const [admin, member, outsider, foreigner] = await Promise.all(
    [tenant, tenant, tenant, other].map(async (at) => {
      const person = await newcomer(at);
      const { form } = (await person.visitor.open(at.page('/create-organization'))).form({ name: undefined });
      return { ...person, tenant: at, token: form };
    }),
  );
  rival = await createOrganization(tenant, { created_by: outsider.id });
  await createOrganization(other, { created_by: foreigner.id });
  // The last two are the other instance's admin at their own host, and with their cookies and form token at this one.
  const cookie = await foreigner.visitor.jar.getCookieString(other.url);
  const intruder = new Visitor();
  for (const pair of cookie.split('; ')) await intruder.jar.setCookie(pair, tenant.url);
  callers = { admin, member, outsider, foreigner, intruder: { ...foreigner, tenant, visitor: intruder } };
});

let made = 0;
async function newOrganization() {
  const organization = await createOrganization(tenant, {
    name: `Secret ${++made}`,
    created_by: callers.admin.id,
  });
  await addMember(tenant, organization, callers.member.id);
  await addMember(tenant, organization, colleague.id, ['admin']);
  const domain = `secret-${made}.test`;
  await created(tenant, `/organizations/${organization.id}/domains`, { domain, verified: true });
  return { organization, domain, invitation: await invite(tenant, organization) };
}

const stateOf = ({ id }) =>
  Promise.all(
    [
      'SELECT * FROM orgs WHERE id = $1',
      'SELECT * FROM org_members WHERE org_id = $1 ORDER BY user_id',
      'SELECT * FROM org_invitations WHERE org_id = $1 ORDER BY id',
      'SELECT * FROM org_domains WHERE org_id = $1 ORDER BY domain',
    ].map((query) => sql(query, [id])),
  );

function request({ tenant: at, visitor, token }, route, query, form = {}) {
  const [method, path] = route.split(' ');
  const url = at.page(path.replace(':user_id', colleague.id), query);
  return visitor.send(
    url,
    method === 'POST' ? { form: { ...token, ...form }, headers: { origin: at.url } } : {},
  );
}

test('every hosted route of organizations is tried here', () => {
  const hosted = routes.filter(({ path }) => !/^\/(api|client|admin|dashboard)\//.test(path));
  expect(new Set(hosted.map(({ method, path }) => `${method} ${path}`))).toEqual(
    new Set([...PAGES.map(([route]) => route), ...PERSONAL]),
  );
});

test.each(PAGES.map(([route, allowed, formOf = () => ({})]) => ({ route, allowed, formOf })))(
  '$route is for $allowed alone',
  async ({ route, allowed, formOf }) => {
    const own = await newOrganization();
    const query = { organization: own.organization.id, claim: own.domain };
    const before = await stateOf(own.organization);
    const refusals = {
      member: 403,
      admin: 409,
      outsider: 404,
      foreigner: 404,
      intruder: route.startsWith('GET') ? 303 : 403,
    };
    for (const [who, status] of Object.entries(refusals).filter(([name]) => !allowed.includes(name))) {
      const page = await request(callers[who], route, query, formOf(own));
      expect([who, page.status]).toEqual([who, status]);
      expect(page.text).not.toMatch(new RegExp(`${own.domain}|${colleague.email}|${own.invitation.email}`));
      if (!ANY_MEMBER.includes(who)) expect(page.text).not.toContain(own.organization.name);
    }
    // The outsider names their own organization, with this one's member, invitation or domain.
    const crossed = await request(callers.outsider, route, { ...query, organization: rival.id }, formOf(own));
    expect(crossed.status).toBeLessThan(500);
    expect(crossed.text).not.toMatch(new RegExp(`Secret|${colleague.email}|${own.invitation.email}`));
    expect(await stateOf(own.organization)).toEqual(before);

    for (const who of allowed) {
      const state = await stateOf(own.organization);
      const page = await request(callers[who], route, query, formOf(own));
      const changed = JSON.stringify(await stateOf(own.organization)) !== JSON.stringify(state);
      expect([who, page.status, changed]).toEqual([
        who,
        ...(route.startsWith('GET') ? [200, false] : [303, true]),
      ]);
    }
  },
);

describe('the personal pages', () => {
  const STRANGERS = ['outsider', 'foreigner', 'intruder'];

  test('list an organization, and give a token for it, only to its members', async () => {
    const { organization } = await newOrganization();
    for (const [who, caller] of Object.entries(callers)) {
      const isMember = !STRANGERS.includes(who);
      for (const route of ['GET /organization/list', 'GET /choose-organization']) {
        const page = await request(caller, route, { q: organization.name });
        expect([who, route, page.html.includes(organization.id)]).toEqual([who, route, isMember]);
      }
      const chosen = await request(
        caller,
        'POST /choose-organization',
        {},
        { organization: organization.id },
      );
      expect([who, chosen.token && chosen.claims.org_roles]).toEqual([who, isMember ? [who] : undefined]);
    }
  });

  test('let nobody but its addressee accept an invitation, even with its link', async () => {
    const { organization, invitation } = await newOrganization();
    const before = await stateOf(organization);
    const key = new URL(invitation.url).searchParams.get('key');
    const form = { intent: 'accept', invitation: invitation.id };
    for (const [who, caller] of Object.entries(callers)) {
      const shown = await request(caller, 'GET /invitation', { key });
      expect([who, shown.status]).toEqual([who, who === 'foreigner' ? 400 : 200]);
      for (const route of ['POST /invitation', 'POST /choose-organization'])
        expect([who, (await request(caller, route, { key }, form)).token]).toEqual([who, undefined]);
    }
    expect(await stateOf(organization)).toEqual(before);
  });

  test('create an organization in the caller’s own instance, with nothing but its name', async () => {
    const form = {
      name: 'Made',
      slug: 'chosen',
      external_id: 'x',
      allow_sso: 'true',
      metadata: '{"plan":"pro"}',
    };
    for (const [who, caller] of Object.entries(callers)) {
      const page = await request(caller, 'POST /create-organization', {}, form);
      if (who === 'intruder') {
        expect(page.status).toBe(403);
        continue;
      }
      const { data } = (await caller.tenant.api(`/organizations/${page.claims.org_id}`)).json;
      expect([data.slug.slice(0, 4), data.external_id, data.allow_sso, data.metadata]).toEqual([
        'made',
        null,
        false,
        {},
      ]);
    }
  });
});

test('no member’s cookie or token, and no other instance’s key, opens a route of the API', async () => {
  const { organization, invitation, domain } = await newOrganization();
  const before = await stateOf(organization);
  const attempts = [{ 'x-clowk-secret-key': other.secretKey }];
  for (const [who, id] of Object.entries({
    admin: organization.id,
    member: organization.id,
    outsider: rival.id,
  })) {
    const { token } = await request(
      callers[who],
      'POST /choose-organization',
      { redirect_uri: CALLBACK },
      { organization: id },
    );
    const cookie = await callers[who].visitor.jar.getCookieString(tenant.url);
    attempts.push({
      cookie,
      authorization: `Bearer ${token}`,
      'x-clowk-publishable-key': tenant.publishableKey,
    });
  }
  const params = { org: organization.id, user_id: colleague.id, id: invitation.id, domain };
  const api = routes.filter(({ path }) => path.startsWith('/api/'));
  expect(api.length).toBeGreaterThan(20);
  for (const { method, path } of api)
    for (const headers of attempts) {
      const url = tenant.url + path.replace(/:(\w+)/g, (_, name) => params[name]);
      const { status } = await http(url, { method, headers, json: method === 'GET' ? undefined : {} });
      expect([method, path, status]).toEqual([method, path, 401]);
    }
  expect(await stateOf(organization)).toEqual(before);
});
