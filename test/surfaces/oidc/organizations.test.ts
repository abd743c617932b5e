import { describe, expect, test } from '@jest/globals';
import { decodeJwt } from 'jose';
import * as client from 'openid-client';
import pg from 'pg';
import { authorize, discover, paramsOf, throughGoogle, userInfo } from '../../support/oidc.js';
import {
  ADMIN_PERMISSIONS,
  addMember,
  createBusinessTenant,
  createOrganization,
  created,
  membersOf,
} from '../../support/organizations.js';
import { CALLBACK, admin, newPerson, shared, unique } from '../../support/tenant.js';

const API = 'https://api.example.com';
const SECRET = 's'.repeat(40);
const PARTNER = {
  client_id: 'partner',
  client_name: 'Partner',
  client_secret: SECRET,
  redirect_uris: [CALLBACK],
  offline_access_days: 30,
};
const CLAIMS = { plan: 'metadata.plan', tier: 'organization.metadata.tier' };
const ORGANIZATION = 'openid organization';

/** A signed-in user, who is in those of Acme, Globex and Initech that are listed. */
async function setUp(memberOf = ['acme', 'globex'], entry = {}) {
  const tenant = await createBusinessTenant({
    apis: [{ audience: API, scopes: ['orders:read'] }],
    oauth_clients: [PARTNER],
    claims: CLAIMS,
    ...entry,
    settings: { organizations: 'off' },
  });
  const { visitor, claims } = await tenant.signInWith('google');
  await tenant.change({ settings: { organizations: 'optional', ...entry['settings'] } });
  await tenant.updateUser(claims.sub, { metadata: { plan: 'pro' } });
  const ids = {};
  for (const name of ['Acme', 'Globex', 'Initech']) {
    const organization = await createOrganization(tenant, { name, metadata: { tier: `${name} tier` } });
    ids[organization.slug] = organization.id;
    if (memberOf.includes(organization.slug)) await addMember(tenant, organization, claims.sub);
  }

  const acting = (config) => ({
    config,
    ask: (params = {}) => authorize(config, { scope: 'openid', ...params }, visitor),
    /** Allows the client, if the user is asked to. */
    async tokens(params = {}) {
      const { page, redeem } = await this.ask(params);
      return redeem(page.location ? page : await page.submit({}, 'Allow'));
    },
    async silently(params = {}) {
      const { error, error_description } = paramsOf((await this.ask({ ...params, prompt: 'none' })).page);
      return { error, error_description };
    },
    refresh: (tokens, organization = undefined) =>
      client.refreshTokenGrant(config, tokens.refresh_token, organization ? { organization } : {}),
    userInfo: (tokens) => client.fetchUserInfo(config, tokens.access_token, claims.sub),
    introspect: (token) => client.tokenIntrospection(config, token),
  });
  const member = (slug) => `/organizations/${slug}/members/${claims.sub}`;
  return {
    tenant,
    visitor,
    userId: claims.sub,
    ids,
    own: acting(await discover(tenant)),
    partner: acting(await discover(tenant, 'partner', client.ClientSecretBasic(SECRET))),
    remove: (slug) => tenant.api(member(slug), { method: 'DELETE' }),
    setRoles: (slug, roles) => tenant.api(member(slug), { method: 'PATCH', json: { roles } }),
  };
}

const slugOf = (tokens) => tokens.claims().org_slug;
const extrasOf = (claims) =>
  Object.keys(claims)
    .filter((name) => /^(org_|plan$|tier$|claims_omitted$)/.test(name))
    .sort();
const refusalOf = (request) =>
  request.then(
    () => 'accepted',
    ({ error, error_description }) => `${error}: ${error_description}`,
  );
const ORG_CLAIMS = ['org_id', 'org_permissions', 'org_roles', 'org_slug'];

describe('choosing', () => {
  test('a request names an organization by slug or id, or none, and the session remembers nothing', async () => {
    const { own, ids } = await setUp();
    expect(slugOf(await own.tokens({ organization: 'acme' }))).toBe('acme');
    expect(slugOf(await own.tokens({ organization: ids['globex'] }))).toBe('globex');
    expect(extrasOf((await own.tokens({ organization: '_none' })).claims())).toEqual(['plan']);

    const { page, redeem } = await own.ask();
    expect(new URL(page.url).pathname).toBe('/choose-organization');
    expect(slugOf(await redeem(await page.submit({}, 'Globex')))).toBe('globex');
    const again = await own.ask();
    expect(slugOf(await again.redeem(await again.page.submit({ organization: '_none' })))).toBeUndefined();
  });

  test('the sole membership needs no page, and nor does having none', async () => {
    const { own, remove } = await setUp(['acme']);
    expect(slugOf(await own.tokens({ prompt: 'none' }))).toBe('acme');
    await remove('acme');
    expect(slugOf(await own.tokens({ prompt: 'none' }))).toBeUndefined();
  });

  test('a fresh sign-in and the picker follow each other once', async () => {
    const tenant = await createBusinessTenant();
    const person = newPerson();
    const { visitor, claims } = await tenant.signInWith('google', person);
    for (const name of ['Acme', 'Globex'])
      await addMember(tenant, await createOrganization(tenant, { name }), claims.sub);
    const { page, redeem } = await authorize(await discover(tenant), { prompt: 'login' }, visitor);
    const picker = await throughGoogle(page, person);
    expect(slugOf(await redeem(await picker.submit({}, 'Acme')))).toBe('acme');
  });

  test('a non-member gets a page and no code, and may choose another organization', async () => {
    const { own } = await setUp();
    const { page, redeem } = await own.ask({ organization: 'initech' });
    const unknown = (await own.ask({ organization: 'nowhere' })).page;
    for (const each of [page, unknown]) {
      expect([each.status, each.location]).toEqual([403, undefined]);
      expect(each.text).toContain('not a member of this organization');
    }
    const picker = await page.visitor.open(
      new URL(page.$('a[href*=choose-]').attr('href') ?? '', page.url).href,
    );
    expect(slugOf(await redeem(await picker.submit({}, 'Acme')))).toBe('acme');
  });

  test('a choice that is edited in the URL is checked too', async () => {
    const { own, tenant, visitor } = await setUp();
    const back = new URL((await own.ask()).page.url).searchParams.get('return_to');
    expect((await visitor.open(`${tenant.url}${back}?organization=initech`)).status).toBe(403);
  });

  test('prompt=none reports a page that would be needed, and bad input names the parameter', async () => {
    const { own } = await setUp();
    expect((await own.silently()).error).toBe('interaction_required');
    expect((await own.silently({ organization: 'initech' })).error).toBe('interaction_required');
    const tokens = await own.tokens({ organization: 'acme' });
    for (const organization of ['a\0b', 'x'.repeat(101)]) {
      expect(await own.silently({ organization })).toEqual({
        error: 'invalid_request',
        error_description: expect.stringContaining('organization'),
      });
      expect(await refusalOf(own.refresh(tokens, organization))).toMatch(/^invalid_request: organization/);
    }
  });

  test('where one is required, a user with none creates one first', async () => {
    const { own } = await setUp([], { settings: { organizations: 'required' } });
    expect((await own.silently({ organization: '_none' })).error).toBe('interaction_required');
    const { page, redeem } = await own.ask({ organization: '_none' });
    const tokens = await redeem(await (await page.click('Create')).submit({ name: 'Hooli' }));
    expect(tokens.claims()).toMatchObject({ org_slug: 'hooli', org_roles: ['admin'] });
    expect(await refusalOf(own.refresh(tokens, '_none'))).toMatch(/^invalid_grant: .*required/);
  });

  test('someone who already has a session joins by their domain, once', async () => {
    const [tenant, domain] = [await createBusinessTenant(), `${unique('d')}.example`];
    const { visitor } = await tenant.signInWith('google', newPerson({ email: `ada@${domain}` }));
    const acme = await createOrganization(tenant);
    await created(tenant, '/organizations/acme/domains', { domain, verified: true, auto_join: true });
    const config = await discover(tenant);
    const enter = async () => (await authorize(config, { prompt: 'none' }, visitor)).redeem();
    expect((await Promise.all([enter(), enter()])).map(slugOf)).toEqual(['acme', 'acme']);
    const [member, ...others] = await membersOf(tenant, acme);
    expect([member.source, others]).toEqual(['domain', []]);

    // With nothing to join, a request does not wait for the user's lock.
    const holder = new pg.Client(shared.env.DATABASE_URL);
    await holder.connect();
    try {
      await holder.query('BEGIN');
      await holder.query('SELECT FROM users WHERE instance_id = $1 FOR NO KEY UPDATE', [tenant.id]);
      expect(slugOf(await enter())).toBe('acme');
    } finally {
      await holder.end();
    }
  });

  test('a pushed request and the device flow name one too', async () => {
    const { own, visitor } = await setUp();
    const request = { redirect_uri: CALLBACK, scope: 'openid', organization: 'globex' };
    const pushed = await client.buildAuthorizationUrlWithPAR(own.config, request);
    const { location } = await visitor.open(pushed.href);
    expect(slugOf(await client.authorizationCodeGrant(own.config, new URL(location)))).toBe('globex');

    for (const named of [{ organization: 'acme' }, {}]) {
      const begun = await client.initiateDeviceAuthorization(own.config, { scope: 'openid', ...named });
      const page = await (await (await visitor.open(begun.verification_uri_complete)).submit()).submit();
      if (!named.organization) await page.submit({}, 'Globex');
      const tokens = await client.genericGrantRequest(
        own.config,
        'urn:ietf:params:oauth:grant-type:device_code',
        {
          device_code: begun.device_code,
        },
      );
      expect(slugOf(await own.refresh(tokens))).toBe(named.organization ?? 'globex');
    }
  });
});

describe('claims', () => {
  test.each([
    ['an opaque token', {}],
    ['a token for an API', { scope: 'openid orders:read', resource: API }],
  ])('UserInfo and introspection are live for %s', async (_title, params) => {
    const { own, tenant, ids, userId, setRoles, remove } = await setUp(['acme']);
    const tokens = await own.tokens(params);
    const first = { org_id: ids['acme'], org_slug: 'acme', org_roles: ['member'], org_permissions: [] };
    expect(tokens.claims()).toMatchObject({ ...first, plan: 'pro', tier: 'Acme tier' });

    await setRoles('acme', ['admin']);
    await tenant.updateUser(userId, { metadata: { plan: null } });
    for (const now of [
      await own.userInfo(tokens),
      await own.introspect(tokens.access_token),
      await own.introspect(tokens.refresh_token),
    ]) {
      expect(now).toMatchObject({ org_roles: ['admin'], tier: 'Acme tier' });
      expect(now.org_permissions).toEqual(expect.arrayContaining(ADMIN_PERMISSIONS));
      expect(now).not.toHaveProperty('plan');
    }

    await remove('acme');
    expect((await userInfo(tenant, tokens.access_token)).status).toBe(401);
    for (const token of [tokens.access_token, tokens.refresh_token])
      expect(await own.introspect(token)).toEqual({ active: false });
  });

  test('an API’s token has them, less what is too large, and a service’s has none', async () => {
    const { own, tenant, userId } = await setUp(['acme'], { settings: { organizations: 'required' } });
    await tenant.updateUser(userId, { metadata: { plan: 'x'.repeat(3000) } });
    const tokens = await own.tokens({ scope: 'openid orders:read', resource: API });
    for (const claims of [decodeJwt(tokens.access_token), tokens.claims(), await own.userInfo(tokens)]) {
      expect(extrasOf(claims)).toEqual(['claims_omitted', ...ORG_CLAIMS, 'tier']);
      expect(claims.claims_omitted).toEqual(['plan']);
    }
    const service = await client.clientCredentialsGrant(own.config, {
      scope: 'orders:read',
      organization: 'acme',
    });
    const told = await own.introspect(service.access_token);
    expect([extrasOf(decodeJwt(service.access_token)), extrasOf(told), told.active]).toEqual([[], [], true]);
  });

  test('discovery lists only what the instance has, and with organizations off the parameter is ignored', async () => {
    const { own, tenant } = await setUp();
    const listed = async () => {
      const metadata = (await discover(tenant)).serverMetadata();
      const names = Object.fromEntries((metadata.claims_supported ?? []).map((name) => [name, true]));
      return [metadata.scopes_supported?.slice(5), extrasOf(names)];
    };
    expect(await listed()).toEqual([
      ['organization', 'custom_claims'],
      ['claims_omitted', ...ORG_CLAIMS, 'plan', 'tier'],
    ]);
    const earlier = await own.tokens({ organization: 'acme' });
    await tenant.change({ settings: { organizations: 'off' } });
    expect(await listed()).toEqual([['custom_claims'], ['claims_omitted', 'plan']]);
    for (const tokens of [await own.tokens({ organization: '?' }), await own.refresh(earlier, 'initech')])
      expect(extrasOf(tokens.claims())).toEqual(['plan']);
    await tenant.change({ claims: {} });
    expect(await listed()).toEqual([[], []]);
  });
});

describe('refreshing', () => {
  test('two chains of one session stand in two organizations, and each switches alone', async () => {
    const { own } = await setUp();
    const [one, other] = [
      await own.tokens({ organization: 'acme' }),
      await own.tokens({ organization: 'globex' }),
    ];
    const [kept, left] = [await own.refresh(one), await own.refresh(other, '_none')];
    expect([slugOf(kept), slugOf(left)]).toEqual(['acme', undefined]);
    const switched = await own.refresh(await own.refresh(kept, 'globex'));
    expect([slugOf(switched), slugOf(await own.refresh(left))]).toEqual(['globex', undefined]);
    expect([(await own.userInfo(one)).org_slug, (await own.userInfo(switched)).org_slug]).toEqual([
      'acme',
      'globex',
    ]);
  });

  test('a refusal spends nothing, but a reuse is still caught', async () => {
    const { own, remove } = await setUp(undefined, { settings: { refresh_grace_seconds: 0 } });
    const tokens = await own.tokens({ organization: 'acme' });
    expect(await refusalOf(own.refresh(tokens, 'initech'))).toMatch(/^invalid_grant: .*not a member/);
    await remove('acme');
    expect(await refusalOf(own.refresh(tokens))).toMatch(/^invalid_grant: .*not a member/);
    const switched = await own.refresh(tokens, 'globex');
    expect(slugOf(switched)).toBe('globex');

    expect(await refusalOf(own.refresh(tokens))).toMatch(/^invalid_grant/);
    expect(await refusalOf(own.refresh(switched))).toMatch(/^invalid_grant/);
  });

  test('within the grace, a repeat cannot have another organization, and revokes nothing', async () => {
    const { own, ids } = await setUp(undefined, { settings: { refresh_grace_seconds: 60 } });
    const tokens = await own.tokens({ organization: 'acme' });
    const switched = await own.refresh(tokens, 'globex');
    for (const named of ['acme', '_none'])
      expect(await refusalOf(own.refresh(tokens, named))).toMatch(/^invalid_grant: .*another organization/);
    for (const repeat of [await own.refresh(tokens, ids['globex']), await own.refresh(tokens)])
      expect([repeat.refresh_token, slugOf(repeat)]).toEqual([switched.refresh_token, 'globex']);

    const raced = await Promise.allSettled(['acme', 'globex'].map((named) => own.refresh(switched, named)));
    const won = raced.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
    expect(won).toHaveLength(1);
    expect(slugOf(await own.refresh(won[0]))).toBe(slugOf(won[0]));
  });

  test('membership is checked for a code and for offline access', async () => {
    const { partner, tenant, remove } = await setUp(['acme']);
    const scope = `${ORGANIZATION} offline_access`;
    const offline = await partner.tokens({ scope });
    const { page, redeem } = await partner.ask({ scope });
    const callback = await page.submit({}, 'Allow');
    const sessions = await tenant.count('sessions');
    await remove('acme');
    expect(await refusalOf(redeem(callback))).toMatch(/^invalid_grant: .*not a member/);
    expect(await refusalOf(partner.refresh(offline))).toMatch(/^invalid_grant: .*not a member/);
    expect(await tenant.count('sessions')).toBe(sessions);
  });

  test('a token from before organizations were on keeps working', async () => {
    const { own, tenant, remove } = await setUp(undefined, { settings: { organizations: 'off' } });
    const [one, other] = [await own.tokens(), await own.tokens()];
    await tenant.change({ settings: { organizations: 'optional' } });
    const without = await own.refresh(one);
    expect(slugOf(without)).toBeUndefined();

    await tenant.change({ settings: { organizations: 'required' } });
    expect(await refusalOf(own.refresh(without))).toMatch(/^invalid_grant: .*several/);
    expect(slugOf(await own.refresh(without, 'acme'))).toBe('acme');
    await remove('acme');
    expect(slugOf(await own.refresh(other))).toBe('globex');
  });
});

describe('a third-party client', () => {
  test('gets each kind of claim by its own scope, everywhere alike', async () => {
    const { own, partner } = await setUp(['acme']);
    for (const [scope, expected] of Object.entries({
      'organization custom_claims': [...ORG_CLAIMS, 'plan', 'tier'],
      organization: [...ORG_CLAIMS, 'tier'],
      custom_claims: ['plan'],
      profile: [],
    })) {
      const tokens = await partner.tokens({ scope: `openid ${scope} orders:read`, resource: API });
      expect(tokens.scope).toBe(`openid ${scope} orders:read`);
      const seen = [
        tokens.claims(),
        decodeJwt(tokens.access_token),
        await partner.userInfo(tokens),
        await partner.introspect(tokens.access_token),
        await own.introspect(tokens.access_token),
        (await partner.refresh(tokens)).claims(),
      ];
      expect(seen.map(extrasOf)).toEqual(seen.map(() => expected));
    }
  });

  test('is allowed one organization at a time, and switches only among those', async () => {
    const { partner, tenant, visitor } = await setUp();
    const { page, redeem } = await partner.ask({ scope: `${ORGANIZATION} custom_claims` });
    const consent = await page.submit({}, 'Acme');
    expect(consent.text).toMatch(/you belong to Acme.*other details|other details.*you belong to Acme/);
    const tokens = await redeem(await consent.submit({}, 'Allow'));
    expect((await partner.silently({ scope: ORGANIZATION, organization: 'acme' })).error).toBeUndefined();
    expect(await refusalOf(partner.refresh(tokens, 'globex'))).toMatch(/^invalid_grant: .*not shared/);

    const second = (await partner.ask({ scope: ORGANIZATION, organization: 'globex', ui_locales: 'de' }))
      .page;
    expect(second.text).toContain('Mitgliedschaft bei Globex');
    await second.submit();
    expect(slugOf(await partner.refresh(tokens, 'globex'))).toBe('globex');
    expect((await partner.ask({ scope: ORGANIZATION })).page.url).toContain('/choose-organization');

    const account = await visitor.open(`${tenant.url}/account`);
    expect(account.text).toContain('organizations that you choose to share');
  });

  test('cannot tell where its user is a member', async () => {
    const { partner } = await setUp();
    const probe = async (ask) => {
      const answers = [await ask('globex'), await ask('initech'), await ask('nowhere')];
      expect(answers).toEqual([answers[0], answers[0], answers[0]]);
      return answers[0];
    };
    const silently = (organization) => partner.silently({ scope: ORGANIZATION, organization });
    expect((await probe(silently)).error).toBe('consent_required');
    expect(await partner.silently({ scope: ORGANIZATION })).toEqual(await silently('globex'));
    const tokens = await partner.tokens({ scope: ORGANIZATION, organization: 'acme' });
    expect((await probe(silently)).error).toBe('consent_required');
    expect(await probe((named) => refusalOf(partner.refresh(tokens, named)))).toMatch(/^invalid_grant/);

    const unscoped = async (organization) => {
      const plain = await partner.tokens({ organization, prompt: 'none' });
      return [plain, await partner.refresh(plain, organization)].map((each) => extrasOf(each.claims()));
    };
    expect(await probe(unscoped)).toEqual([[], []]);
  });

  test('without the scope shows no picker, but needs a member where organizations are required', async () => {
    const { partner, remove } = await setUp(undefined, { settings: { organizations: 'required' } });
    const first = await partner.tokens();
    await remove('acme');
    const tokens = await partner.refresh(first);
    expect(extrasOf(tokens.claims())).toEqual([]);

    await remove('globex');
    expect(await refusalOf(partner.refresh(tokens))).toMatch(/^invalid_grant/);
    expect(await partner.introspect(tokens.access_token)).toEqual({ active: false });
    expect((await partner.silently()).error).toBe('interaction_required');
    const { page, redeem } = await partner.ask({ organization: 'initech' });
    const after = await redeem(await (await page.click('Create')).submit({ name: 'Hooli' }));
    expect(extrasOf(after.claims())).toEqual([]);
  });

  test('loses the claims when its scope is narrowed', async () => {
    const { own, partner, tenant } = await setUp(['acme']);
    const tokens = await partner.tokens({ scope: `${ORGANIZATION} custom_claims` });
    await admin(`/instances/${tenant.id}/clients/partner`, {
      method: 'PATCH',
      json: { scope: 'openid offline_access' },
    });
    const seen = [
      await partner.userInfo(tokens),
      await own.introspect(tokens.access_token),
      (await partner.refresh(tokens)).claims(),
    ];
    expect(seen.map(extrasOf)).toEqual([[], [], []]);
  });

  test('keeps the meaning of an API’s own scope called organization', async () => {
    const { partner, tenant } = await setUp(undefined, {
      apis: [{ audience: API, scopes: ['organization', 'custom_claims'] }],
      settings: { organizations: 'off' },
    });
    const request = { scope: `${ORGANIZATION} custom_claims`, resource: API };
    await partner.tokens(request);
    await tenant.change({ settings: { organizations: 'optional' } });
    const claims = decodeJwt((await partner.tokens({ ...request, prompt: 'none' })).access_token);
    expect([claims.scope, extrasOf(claims)]).toEqual(['organization custom_claims', []]);

    const scope = 'openid clowk:organization clowk:custom_claims';
    const shared = await partner.tokens({ scope, organization: 'acme' });
    expect(extrasOf(shared.claims())).toEqual([...ORG_CLAIMS, 'plan', 'tier']);
  });
});

test('a removed member who repeats a switch, naming nothing, gets the same successor', async () => {
  const { own, remove } = await setUp();
  const tokens = await own.tokens({ organization: 'acme' });
  await remove('acme');
  const [switched, repeated] = [await own.refresh(tokens, 'globex'), await own.refresh(tokens)];
  expect([slugOf(repeated), repeated.refresh_token]).toEqual(['globex', switched.refresh_token]);
});
