import { beforeAll, describe, expect, test } from '@jest/globals';
import { SignJWT, decodeJwt } from 'jose';
import { expectDocumented } from '../../support/openapi.js';
import { addMember, createOrganization } from '../../support/organizations.js';
import { createTenant, newPerson, sql, unique } from '../../support/tenant.js';
import { Visitor } from '../../support/visitor.js';

const ROLES = {
  admin: ['org:manage', 'org:members:manage'],
  editor: ['docs:read', 'docs:write'],
  member: ['docs:read'],
};
const withOrganizations = (organizations = 'optional', fields = {}) =>
  createTenant({ settings: { organizations }, roles: ROLES, ...fields });

let usual;
beforeAll(async () => {
  usual = await withOrganizations();
});

/** A person with one session, who is an editor in the organization `a` and a member in `b`. */
async function person(tenant = usual) {
  const [profile, visitor] = [newPerson(), new Visitor()];
  const user = await tenant.createUser({ email: profile.email, email_verified: true });
  const create = async (roles) => {
    const { id, slug } = await createOrganization(tenant, { slug: unique('acme') });
    if (roles) await addMember(tenant, { id }, user.id, roles);
    return { id, slug };
  };
  const change = async (path, options) => expect((await tenant.api(path, options)).status).toBe(200);
  const exchange = (token, organization) => tenant.client('/sessions/exchange', { token, organization });
  const signIn = async (organization) => {
    const approved = await tenant.approveAt('google', profile, visitor, { organization });
    return (await visitor.open(approved.location)).token;
  };
  return {
    user,
    visitor,
    a: await create(['editor']),
    b: await create(['member']),
    create,
    signIn,
    exchange,
    chainIn: async (organization) => (await exchange(await signIn(organization))).json,
    refresh: ({ refresh_token }, organization) =>
      tenant.client('/sessions/refresh', { refresh_token, organization }),
    setRoles: ({ id }, roles) =>
      change(`/organizations/${id}/members/${user.id}`, { method: 'PATCH', json: { roles } }),
    leave: ({ id }) => change(`/organizations/${id}/members/${user.id}`, { method: 'DELETE' }),
    passGrace: () =>
      sql(
        `UPDATE refresh_tokens SET created_at = created_at - interval '11 s'
         WHERE instance_id = $1 AND session_id IN (SELECT id FROM sessions WHERE instance_id = $1 AND user_id = $2)`,
        [tenant.id, user.id],
      ),
  };
}

const claimsOf = ({ json }) => decodeJwt(json.access_token);
const refusal = ({ status, json }) => [status, json.code];
const NOT_A_MEMBER = [403, 'not_a_member'];
const live = async (token, tenant = usual) => (await tenant.verify(token)).json.data.organization;
const removed = (organization) => ({ ...organization, status: 'removed', roles: [], permissions: [] });
const resign = (token, changes, tenant = usual) =>
  new SignJWT({ ...decodeJwt(token), ...changes })
    .setProtectedHeader({ alg: 'HS256' })
    .sign(Buffer.from(tenant.secretKey));

describe('verify', () => {
  test('follows a change of role or slug, and a removal, while the token stays as it was', async () => {
    const { a, signIn, setRoles, leave } = await person();
    const token = await signIn(a.slug);
    expect(decodeJwt(token)).toMatchObject({
      org_id: a.id,
      org_slug: a.slug,
      org_roles: ['editor'],
      org_permissions: ROLES.editor,
    });
    expect(await live(token)).toEqual({
      ...a,
      status: 'active',
      roles: ['editor'],
      permissions: ROLES.editor,
    });
    expectDocumented('POST', '/api/v1/tokens/verify', await usual.verify(token));

    const slug = unique('renamed');
    await usual.api(`/organizations/${a.id}`, { method: 'PATCH', json: { slug } });
    await setRoles(a, ['member']);
    expect(await live(token)).toEqual({
      id: a.id,
      slug,
      status: 'active',
      roles: ['member'],
      permissions: ROLES.member,
    });

    await leave(a);
    expect(await live(token)).toEqual(removed({ id: a.id, slug }));
    expect(await usual.sessionStatus(token)).toBe('active');
  });

  test('a deleted organization is removed, even when a new one takes its slug', async () => {
    const { user, a, signIn, exchange, refresh } = await person();
    const token = await signIn(a.id);
    const pair = (await exchange(token)).json;
    await usual.api(`/organizations/${a.id}`, { method: 'DELETE' });
    await addMember(usual, await createOrganization(usual, { slug: a.slug }), user.id);
    expect(await live(token)).toEqual(removed(a));
    expect(refusal(await refresh(pair))).toEqual(NOT_A_MEMBER);
  });

  test('gives no roles or permissions once the session has ended', async () => {
    const { user, a, signIn } = await person();
    const token = await signIn(a.id);
    await usual.api(`/users/${user.id}/sessions`, { method: 'DELETE' });
    expect(await live(token)).toEqual({ ...a, status: 'active', roles: [], permissions: [] });
  });

  test('each of many parallel tokens gets its own answer, whatever the others name', async () => {
    const { a, b, create, signIn } = await person();
    const token = await signIn('_none');
    const elsewhere = await person(await withOrganizations());
    const foreign = await create(null);
    const nameless = (id) => removed({ id, slug: null });
    const cases = [
      [undefined, null],
      [a.id, expect.objectContaining({ ...a, roles: ['editor'] })],
      [b.id, expect.objectContaining({ ...b, roles: ['member'] })],
      [foreign.id, removed(foreign)],
      [elsewhere.a.id, nameless(elsewhere.a.id)],
      [a.slug, nameless(a.slug)],
      ['nul\0', nameless('nul\0')],
      [7, null],
    ];
    const tokens = await Promise.all(cases.map(([org_id]) => resign(token, { org_id })));
    expect(await Promise.all(tokens.map((one) => live(one)))).toEqual(cases.map(([, answer]) => answer));
  });

  test('follows the instance’s roles, and reads as removed once organizations are off', async () => {
    const tenant = await withOrganizations();
    const { a, signIn, exchange, refresh } = await person(tenant);
    const token = await signIn(a.id);
    const pair = (await exchange(token)).json;
    await tenant.change({ roles: { ...ROLES, editor: ['docs:publish'] } });
    expect((await live(token, tenant)).permissions).toEqual(['docs:publish']);

    await tenant.change({ settings: { organizations: 'off' } });
    expect(await live(token, tenant)).toEqual(removed(a));
    const next = await refresh(pair, { ignored: true });
    expect(claimsOf(next)).not.toHaveProperty('org_id');
    expect((await tenant.verify(next.json.access_token)).json.data).not.toHaveProperty('organization');
  });
});

describe('exchange and refresh', () => {
  test('two chains of one session hold two organizations', async () => {
    const { a, b, visitor, signIn, exchange, refresh } = await person();
    const first = await signIn(a.slug);
    const offer = await visitor.open(usual.page('/sign-in', { organization: b.slug }));
    const second = offer.token ?? (await offer.submit()).token;
    let tabs = [await exchange(first), await exchange(second)];
    for (let round = 0; round < 3; round++) {
      expect(tabs.map(claimsOf)).toMatchObject([
        { org_id: a.id, org_roles: ['editor'], session_id: tabs[1].json.session_id },
        { org_id: b.id, org_roles: ['member'], session_id: tabs[0].json.session_id },
      ]);
      tabs = await Promise.all(tabs.map(({ json }) => refresh(json)));
    }
    expect(claimsOf(await refresh(tabs[0].json, '_none'))).not.toHaveProperty('org_id');
    expect(claimsOf(await refresh(tabs[1].json)).org_id).toBe(b.id);
  });

  test('a refresh switches by id, slug or _none, and otherwise keeps the organization', async () => {
    const { a, b, chainIn, refresh } = await person();
    let pair = await chainIn(a.id);
    for (const [organization, expected] of [
      [null, a.id],
      [b.slug, b.id],
      ['', b.id],
      ['_none', undefined],
      [undefined, undefined],
      [a.id, a.id],
      [undefined, a.id],
    ]) {
      const answer = await refresh(pair, organization);
      expect([organization, claimsOf(answer).org_id]).toEqual([organization, expected]);
      pair = answer.json;
    }
  });

  test('a refused switch spends nothing, and does not tell which organizations exist', async () => {
    const { a, create, chainIn, refresh, passGrace } = await person();
    const pair = await chainIn(a.id);
    const foreign = await create(null);
    const answers = await Promise.all(
      [foreign.id, foreign.slug, 'no-such-slug', 'Not a slug'].map((name) => refresh(pair, name)),
    );
    expect(answers.map(refusal)).toEqual(Array(4).fill(NOT_A_MEMBER));
    expect(new Set(answers.map(({ text }) => text)).size).toBe(1);
    expectDocumented('POST', '/api/v1/sessions/refresh', answers[0]);
    for (const bad of [7, ['a'], {}, 'x'.repeat(201), 'nul\0']) {
      expect(await refresh(pair, bad)).toMatchObject({ status: 400, json: { field: 'organization' } });
    }
    await passGrace();
    expect(claimsOf(await refresh(pair)).org_id).toBe(a.id);
  });

  test('a removed member is refused, and may then switch', async () => {
    const { a, b, signIn, exchange, chainIn, refresh, setRoles, leave, passGrace } = await person();
    let pair = await chainIn(a.id);
    const unexchanged = await signIn(a.id);
    await setRoles(a, ['member']);
    pair = (await refresh(pair)).json;
    expect(decodeJwt(pair.access_token)).toMatchObject({
      org_roles: ['member'],
      org_permissions: ROLES.member,
    });

    await leave(a);
    expect([await refresh(pair), await exchange(unexchanged)].map(refusal)).toEqual([
      NOT_A_MEMBER,
      NOT_A_MEMBER,
    ]);
    await passGrace();
    expect(claimsOf(await refresh(pair, b.slug)).org_id).toBe(b.id);
    const exchanged = await exchange(unexchanged, b.slug);
    expect(claimsOf(exchanged).org_id).toBe(b.id);
    expect((await exchange(unexchanged)).json).toEqual(exchanged.json);
    expect(refusal(await exchange(unexchanged, '_none'))).toEqual([409, 'organization_mismatch']);
  });

  test('a repeat gets the same pair unless it names another organization, and a late one revokes', async () => {
    const { a, b, chainIn, refresh, passGrace } = await person();
    const pair = await chainIn(a.id);
    const next = (await refresh(pair, b.slug)).json;
    for (const other of [a.id, '_none', 'unknown'])
      expect(refusal(await refresh(pair, other))).toEqual([409, 'organization_mismatch']);
    for (const same of [b.id, b.slug, undefined]) expect((await refresh(pair, same)).json).toEqual(next);
    expect(await usual.sessionStatus(next.access_token)).toBe('active');

    await passGrace();
    expect(refusal(await refresh(pair, a.id))).toEqual([401, 'refresh_token_reused']);
    expect(await usual.sessionStatus(next.access_token)).toBe('revoked');
  });

  test('a repeat within the grace checks the membership again', async () => {
    const { a, signIn, exchange, refresh, leave } = await person();
    const token = await signIn(a.id);
    const pair = (await exchange(token)).json;
    await refresh(pair);
    await leave(a);
    expect([await refresh(pair), await exchange(token)].map(refusal)).toEqual([NOT_A_MEMBER, NOT_A_MEMBER]);
  });

  test('an ended session is refused as such, whatever it names', async () => {
    const { user, a, signIn, exchange, chainIn, refresh } = await person();
    const [pair, token] = [await chainIn(a.id), await signIn(a.id)];
    await usual.api(`/users/${user.id}/sessions`, { method: 'DELETE' });
    const answers = [await refresh(pair, 'unknown'), await exchange(token, 'unknown'), await refresh(pair)];
    expect(answers.map(refusal)).toEqual(Array(3).fill([401, 'session_ended']));
    expect(refusal(await refresh({ refresh_token: 'clk_rt_x' }, a.id))).toEqual([
      401,
      'invalid_refresh_token',
    ]);
  });

  test('of parallel switches to two organizations, one organization wins', async () => {
    const { a, b, signIn, exchange, refresh } = await person();
    const names = [a.id, b.id, a.id, b.id, a.id, b.id];
    const race = async (send) => {
      const answers = await Promise.all(names.map(send));
      const winner = answers.find(({ status }) => status === 200);
      const won = claimsOf(winner).org_id;
      expect(answers.map((answer) => (answer.status === 200 ? answer.json : refusal(answer)))).toEqual(
        names.map((name) => (name === won ? winner.json : [409, 'organization_mismatch'])),
      );
      return winner.json;
    };
    const token = await signIn('_none');
    let pair = await race((name) => exchange(token, name));
    for (let round = 0; round < 4; round++) pair = await race((name) => refresh(pair, name));
    expect(claimsOf(await refresh(pair)).org_id).toBe(decodeJwt(pair.access_token).org_id);
  });

  test('parallel refreshes of many chains each get their own verdict', async () => {
    const { a, b, signIn, exchange, refresh, leave } = await person();
    const plain = await createTenant();
    const plainPair = await plain.client('/sessions/exchange', {
      token: (await plain.signInWith('google')).token,
    });
    const token = await signIn(a.id);
    const cases = [
      [a.id, undefined, a.id],
      [a.id, b.slug, 'not_a_member'],
      [a.id, '_none', undefined],
      [b.id, undefined, 'not_a_member'],
      [b.id, a.slug, a.id],
      ['_none', undefined, undefined],
    ];
    const pairs = await Promise.all(
      cases.map(async ([from]) => (await exchange(await resign(token, { jti: unique('r') }), from)).json),
    );
    await leave(b);
    const answers = await Promise.all([
      ...cases.map(([, to], n) => refresh(pairs[n], to)),
      plain.client('/sessions/refresh', plainPair.json),
    ]);
    expect(answers.map((answer) => answer.json.code ?? claimsOf(answer).org_id)).toEqual([
      ...cases.map(([, , expected]) => expected),
      undefined,
    ]);
  });

  test('where one is required, a chain without one takes the sole membership or must name one', async () => {
    const tenant = await withOrganizations('off');
    const { a, b, signIn, exchange, chainIn, refresh, leave, passGrace } = await person(tenant);
    const pairs = [await chainIn(''), await chainIn(''), await chainIn('')];
    const token = await signIn('');
    await tenant.change({ settings: { organizations: 'required' } });
    const required = [400, 'organization_required'];
    const unnamed = [await refresh(pairs[0]), await refresh(pairs[0], '_none'), await exchange(token)];
    expect(unnamed.map(refusal)).toEqual([required, required, required]);
    await passGrace();
    expect(claimsOf(await refresh(pairs[0], b.slug)).org_id).toBe(b.id);

    await leave(b);
    expect(refusal(await refresh(pairs[1], '_none'))).toEqual(required);
    const sole = await Promise.all([refresh(pairs[1]), refresh(pairs[1]), exchange(token)]);
    expect(sole.map((answer) => claimsOf(answer).org_id)).toEqual([a.id, a.id, a.id]);

    await leave(a);
    expect(refusal(await refresh(sole[0].json))).toEqual(NOT_A_MEMBER);
    expect(refusal(await refresh(pairs[2]))).toEqual(required);
  });
});

describe('custom claims', () => {
  test('come from the user and the organization, and are fresh at each refresh', async () => {
    const tenant = await withOrganizations('optional', {
      claims: { plan: 'metadata.plan', crm: 'external_id', tier: 'organization.metadata.tier' },
    });
    const { user, a, b, signIn, exchange, refresh } = await person(tenant);
    const custom = (token) => {
      const { plan, crm, tier } = decodeJwt(token);
      return { plan, crm, tier };
    };
    await tenant.updateUser(user.id, { metadata: { plan: { seats: 0, trial: false } } });
    await tenant.api(`/organizations/${a.id}`, { method: 'PATCH', json: { metadata: { tier: 'gold' } } });
    const token = await signIn(a.id);
    const pair = (await exchange(token)).json;
    for (const one of [token, pair.access_token])
      expect(custom(one)).toEqual({ plan: { seats: 0, trial: false }, tier: 'gold' });

    await tenant.updateUser(user.id, { metadata: { plan: false } });
    await sql("UPDATE users SET external_id = 'crm-7' WHERE instance_id = $1", [tenant.id]);
    const next = (await refresh(pair)).json;
    expect(custom(next.access_token)).toEqual({ plan: false, crm: 'crm-7', tier: 'gold' });
    expect((await refresh(pair)).json).toEqual(next);
    expect(custom((await refresh(next, b.id)).json.access_token)).toEqual({ plan: false, crm: 'crm-7' });
  });

  test('work with organizations off, in ASCII, and leave the name its room', async () => {
    const tenant = await createTenant({ claims: { note: 'metadata.note' } });
    const profile = newPerson({ name: 'é'.repeat(200) });
    const before = await tenant.signInWith('google', profile);
    const pair = (await tenant.client('/sessions/exchange', { token: before.token })).json;
    const note = '日本語😀'.repeat(40);
    await tenant.updateUser(before.claims.sub, { metadata: { note } });
    const { access_token } = (await tenant.client('/sessions/refresh', pair)).json;
    const payload = Buffer.from(access_token.split('.')[1], 'base64url').toString('latin1');
    expect(JSON.parse(payload)).toMatchObject({ note, name: before.claims.name });
  });

  test('add at most 2,048 bytes to the token, and the largest are left out first', async () => {
    const tenant = await createTenant({
      claims: { small: 'metadata.small', big: 'metadata.big', vast: 'metadata.vast' },
    });
    const { token, claims } = await tenant.signInWith('google');
    let pair = (await tenant.client('/sessions/exchange', { token })).json;
    const tokenWith = async (metadata) => {
      await tenant.updateUser(claims.sub, { metadata });
      pair = (await tenant.client('/sessions/refresh', pair)).json;
      return pair.access_token;
    };
    const fits = 'x'.repeat(1536 - ',"small":1,"big":""'.length);
    const full = await tokenWith({ small: 1, big: fits });
    expect(full.length - token.length).toBe(2048);
    expect(decodeJwt(full)).not.toHaveProperty('claims_omitted');

    const over = decodeJwt(await tokenWith({ small: 1, big: `${fits}x` }));
    expect([over.small, over.big, over.claims_omitted]).toEqual([1, undefined, ['big']]);
    // Naming `vast` takes room too, which `big` then lacks.
    const crowded = decodeJwt(await tokenWith({ small: 1, big: fits, vast: 'y'.repeat(20_000) }));
    expect([crowded.small, crowded.claims_omitted]).toEqual([1, ['vast', 'big']]);
  });

  test('the longest list of names still fits, and keeps org_id', async () => {
    const names = Array.from({ length: 50 }, (_, n) => `claim${n}`.padEnd(24, '_'));
    const claimsNamed = (list) => Object.fromEntries(list.map((name) => [name, 'metadata.text']));
    const tenant = await withOrganizations();
    const { user, a, signIn } = await person(tenant);
    const plain = await signIn('_none');
    await expect(tenant.change({ claims: claimsNamed(names.map((name) => `${name}_`)) })).rejects.toThrow(
      '1200 characters',
    );
    await tenant.change({ claims: claimsNamed(names) });
    await tenant.updateUser(user.id, { metadata: { text: 'x'.repeat(100) } });
    const token = await signIn(a.id);
    expect(token.length - plain.length).toBeLessThanOrEqual(2048);
    const claims = decodeJwt(token);
    expect(claims.org_id).toBe(a.id);
    expect(claims.claims_omitted.toSorted()).toEqual(names.filter((name) => !(name in claims)).toSorted());
  });

  test('permissions that do not fit are left out of the token, and verify still has them', async () => {
    const editor = Array.from({ length: 60 }, (_, n) => `a-rather-long-resource-name:${n + 10}`);
    const tenant = await withOrganizations('optional', { roles: { ...ROLES, editor } });
    const { a, signIn } = await person(tenant);
    const token = await signIn(a.id);
    expect(decodeJwt(token)).toMatchObject({
      org_id: a.id,
      org_roles: ['editor'],
      claims_omitted: ['org_permissions'],
    });
    expect(decodeJwt(token)).not.toHaveProperty('org_permissions');
    expect((await live(token, tenant)).permissions).toEqual(editor);
  });
});
