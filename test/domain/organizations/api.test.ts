import { beforeAll, describe, expect, test } from '@jest/globals';
import { http } from '../../support/http.js';
import { mailsTo, nextMail } from '../../support/mail.js';
import {
  ADMIN_PERMISSIONS,
  addMember,
  createBusinessTenant,
  createOrganization,
  created,
  invite,
  membersOf,
} from '../../support/organizations.js';
import { CALLBACK, newEmail, newPerson, sql } from '../../support/tenant.js';

let tenant;
beforeAll(async () => {
  tenant = await createBusinessTenant({
    roles: { admin: ADMIN_PERMISSIONS, member: [], billing: ['invoices:read'] },
  });
});

const patch = (path, json) => tenant.api(path, { method: 'PATCH', json });
const remove = (path) => tenant.api(path, { method: 'DELETE' });
const refusal = ({ status, json }) => [status, json.code];

async function everyPage(at, path) {
  const items = [];
  for (let answer = await at.api(path); ;) {
    items.push(...answer.json);
    const next = /<(.*)>/.exec(String(answer.headers.link))?.[1];
    if (!next) return items;
    answer = await http(next, { headers: { 'x-clowk-secret-key': at.secretKey } });
  }
}

describe('organizations', () => {
  test('one is found by id or slug, keeps its slug when renamed, and takes all its rows when deleted', async () => {
    const own = await createBusinessTenant();
    const user = await own.createUser();
    const fields = {
      name: ' Café  Müller’s ',
      external_id: 'c-1',
      metadata: { tier: 1 },
      created_by: user.id,
    };
    const { id, ...data } = await createOrganization(own, fields);
    expect(data).toMatchObject({
      name: 'Café Müller’s',
      slug: 'cafe-mullers',
      allow_sso: false,
      member_count: 1,
    });
    expect(await membersOf(own, { id })).toMatchObject([
      { user_id: user.id, roles: ['admin'], source: 'creator' },
    ]);
    const renamed = await own.api('/organizations/Cafe-Mullers', {
      method: 'PATCH',
      json: { name: 'Other', external_id: null },
    });
    expect(renamed.json).toMatchObject({
      id,
      data: { name: 'Other', slug: 'cafe-mullers', external_id: null, metadata: { tier: 1 } },
    });

    await invite(own, { id });
    await created(own, `/organizations/${id}/domains`, { domain: 'acme.test' });
    expect((await own.api(`/organizations/${id}`, { method: 'DELETE' })).json).toEqual({ deleted: true, id });
    for (const table of ['orgs', 'org_members', 'org_invitations', 'org_domains'])
      expect(await own.count(table)).toBe(0);
    expect(await own.count('users')).toBe(1);
  });

  test.each(['Same', '株式会社', 'Search', '3f2504e0-4f89-41d3-9a0c-0305e82c3301', `${'a'.repeat(49)} b`])(
    'each of several named %s at once gets a slug of its own, which finds it',
    async (name) => {
      const made = await Promise.all([1, 2, 3].map(() => createOrganization(tenant, { name })));
      for (const { id, slug } of made) expect((await tenant.api(`/organizations/${slug}`)).json.id).toBe(id);
    },
  );

  test('a taken slug or external id is named', async () => {
    await createOrganization(tenant, { slug: 'taken', external_id: 'taken' });
    const { id } = await createOrganization(tenant, { external_id: 'own' });
    for (const field of ['slug', 'external_id']) {
      const expected = [409, `${field}_taken`];
      expect(refusal(await tenant.api('/organizations', { json: { name: 'A', [field]: 'taken' } }))).toEqual(
        expected,
      );
      expect(refusal(await patch(`/organizations/${id}`, { external_id: 'own', [field]: 'taken' }))).toEqual(
        expected,
      );
    }
  });

  test.each([
    ['name', { name: undefined }],
    ['name', { name: ' \u200b ' }],
    ['name', { name: 'n'.repeat(101) }],
    ['slug', { slug: 'org_0123456789abcdef' }],
    ['slug', { slug: 'search' }],
    ['slug', { slug: 'Two Words' }],
    ['metadata', { metadata: { text: '\0' } }],
    ['plan', { plan: 'pro' }],
  ])('a bad %s is refused: %j', async (field, fields) => {
    const answer = await tenant.api('/organizations', { json: { name: 'Acme', ...fields } });
    expect([answer.status, answer.json.field]).toEqual([400, field]);
  });

  test('lists are paged and searched', async () => {
    const own = await createBusinessTenant();
    const user = await own.createUser({ name: 'Searched For' });
    const made = [];
    for (const name of ['Alpha', 'Beta', 'Alphabet'])
      made.push(await createOrganization(own, { name, created_by: user.id }));
    const others = await Promise.all([1, 2, 3].map(() => own.createUser()));
    await Promise.all(others.map(({ id }) => addMember(own, made[0], id)));
    await created(own, '/organizations/beta/domains', { domain: 'beta.test' });
    const listed = async (path, field) => (await everyPage(own, path)).map(({ data }) => data[field]);

    expect(await listed('/organizations?limit=2', 'member_count')).toEqual([1, 1, 4]);
    expect(await listed('/organizations/search?limit=1&query=name:alpha*', 'slug')).toEqual([
      'alphabet',
      'alpha',
    ]);
    expect(await listed('/organizations/search?query=domain:beta.test', 'slug')).toEqual(['beta']);
    expect(
      await listed(`/users/${user.id}/organizations?limit=1&query=-slug:beta`, 'organization_slug'),
    ).toEqual(['alphabet', 'alpha']);
    expect((await listed('/organizations/alpha/members?limit=1', 'user_id')).sort()).toEqual(
      [user, ...others].map(({ id }) => id).sort(),
    );
    for (const query of ['role:admin', 'role:adm*', 'person:*ched*', `email:${user.email}`])
      expect(await listed(`/organizations/alpha/members?query=${query}`, 'user_id')).toEqual([user.id]);
  });
});

describe('members', () => {
  test('one is added once, has the permissions of their roles, and is removed once', async () => {
    const [organization, user] = [
      await createOrganization(tenant),
      await tenant.createUser({ name: 'Name' }),
    ];
    const members = `/organizations/${organization.slug}/members`;
    const adds = await Promise.all([1, 2, 3].map(() => tenant.api(members, { json: { user_id: user.id } })));
    expect(adds.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
    expect(
      (await patch(`${members}/${user.id}`, { roles: ['billing', 'admin', 'billing'] })).json.data,
    ).toMatchObject({
      organization_id: organization.id,
      email: user.email,
      name: 'Name',
      roles: ['billing', 'admin'],
      permissions: ['invoices:read', ...ADMIN_PERMISSIONS],
    });
    for (const role of ['owner', 'constructor'])
      expect(refusal(await patch(`${members}/${user.id}`, { roles: [role] }))).toEqual([400, 'unknown_role']);

    const removals = await Promise.all([1, 2].map(() => remove(`${members}/${user.id}`)));
    expect(removals.map(({ status }) => status).sort()).toEqual([200, 404]);
    expect((await tenant.api(`/organizations/${organization.id}`)).json.data.member_count).toBe(0);
  });

  test('another instance’s user cannot be added', async () => {
    const stranger = await (await createBusinessTenant()).createUser();
    const { id } = await createOrganization(tenant);
    const answer = await tenant.api(`/organizations/${id}/members`, { json: { user_id: stranger.id } });
    expect(refusal(answer)).toEqual([404, 'user_not_found']);
  });

  test('a role that is no longer defined counts for nothing', async () => {
    const own = await createBusinessTenant();
    const organization = await createOrganization(own, { created_by: (await own.createUser()).id });
    await own.change({ roles: { viewer: [], owner: ['org:manage'] } });
    expect(await membersOf(own, organization)).toMatchObject([{ roles: [], permissions: [] }]);
    const later = await createOrganization(own, { created_by: (await own.createUser()).id });
    expect(await membersOf(own, later)).toMatchObject([{ roles: ['owner'] }]);
    await own.change({ roles: null });
    expect(await membersOf(own, organization)).toMatchObject([{ permissions: ADMIN_PERMISSIONS }]);
  });

  test('users who are deleted while they join and leave are counted right', async () => {
    const organizations = await Promise.all([1, 2, 3].map(() => createOrganization(tenant)));
    const users = await Promise.all([1, 2, 3, 4].map(() => tenant.createUser()));
    for (const user of users) await addMember(tenant, organizations[0], user.id);
    const answers = await Promise.all(
      users.flatMap(({ id }) => [
        ...organizations.map((each) =>
          tenant.api(`/organizations/${each.id}/members`, { json: { user_id: id } }),
        ),
        remove(`/users/${id}`),
        remove(`/organizations/${organizations[0].id}/members/${id}`),
      ]),
    );
    expect(answers.filter(({ status }) => status >= 500)).toEqual([]);
    for (const { id } of organizations)
      expect((await tenant.api(`/organizations/${id}`)).json.data.member_count).toBe(0);
  });

  test('the limits of members and of organizations are refused by name', async () => {
    const own = await createBusinessTenant();
    const [full, user] = [await createOrganization(own), await own.createUser()];
    const join = ({ id }) => own.api(`/organizations/${id}/members`, { json: { user_id: user.id } });
    await sql('UPDATE orgs SET member_count = 1000000 WHERE instance_id = $1', [own.id]);
    expect(refusal(await join(full))).toEqual([409, 'too_many_members']);
    await sql(
      `WITH made AS (INSERT INTO orgs (instance_id, id, name, slug, member_count)
         SELECT $1, 'org_' || lpad(n::text, 16, '0'), 'Many', 'many-' || n, 1 FROM generate_series(1, 2000) n RETURNING id)
       INSERT INTO org_members (instance_id, org_id, user_id, roles, source) SELECT $1, id, $2, '{member}', 'api' FROM made`,
      [own.id, user.id],
    );
    expect(refusal(await join(await createOrganization(own)))).toEqual([409, 'too_many_organizations']);
    expect((await own.api(`/users/${user.id}`, { method: 'DELETE' })).status).toBe(200);
    expect(await own.count('org_members')).toBe(0);
  });

  test('a takeover drops what the account made for itself, and keeps what the app gave it', async () => {
    const user = await tenant.createUser();
    const made = await createOrganization(tenant, { created_by: user.id });
    const given = await createOrganization(tenant);
    await addMember(tenant, given, user.id, ['admin']);
    for (const organization of [made, given]) {
      const { id } = await invite(tenant, organization);
      await sql('UPDATE org_invitations SET invited_by = $1 WHERE id = $2', [user.id, id]);
    }
    const fromTheApp = await invite(tenant, given);

    expect((await tenant.signInWith('google', newPerson({ email: user.email }))).claims.sub).toBe(user.id);
    expect((await tenant.api(`/users/${user.id}/organizations`)).json).toMatchObject([
      { data: { organization_id: given.id } },
    ]);
    expect((await tenant.api(`/organizations/${made.id}/invitations`)).json).toEqual([]);
    expect((await tenant.api(`/organizations/${given.id}/invitations`)).json).toMatchObject([
      { id: fromTheApp.id },
    ]);
  });
});

describe('invitations', () => {
  test('the link is mailed, answered once, and stored as a digest', async () => {
    const organization = await createOrganization(tenant, { name: '<b>Bold</b> & Co' });
    const email = newEmail();
    const fields = {
      email: ` ${email.toUpperCase()} `,
      send_mail: undefined,
      language: 'de',
      redirect_uri: CALLBACK,
    };
    const invitation = await invite(tenant, organization, fields);
    expect(invitation).toMatchObject({ email, roles: ['member'], status: 'pending', invited_by: null });
    const mail = await nextMail(email);
    expect(mail.link).toBe(invitation.url);
    expect(mail.text).toMatch(/„<b>Bold<\/b> & Co“[^]*läuft in 7 Tagen ab/);
    expect(mail.html).not.toContain('<b>');

    const key = new URL(invitation.url).searchParams.get('key');
    const path = `/organizations/${organization.id}/invitations`;
    const stored = await sql('SELECT * FROM org_invitations WHERE id = $1', [invitation.id]);
    const shown = [await tenant.api(path), await tenant.api(`${path}/${invitation.id}`)].map(
      ({ text }) => text,
    );
    for (const text of [...shown, JSON.stringify(stored)]) {
      expect(text).toContain(email);
      expect(text).not.toContain(key);
    }
  });

  test('a new one replaces the address’s last, in its own organization only', async () => {
    const [one, other] = [await createOrganization(tenant), await createOrganization(tenant)];
    const email = newEmail();
    const [elsewhere, toInstance] = [
      await invite(tenant, other, { email }),
      await invite(tenant, null, { email }),
    ];
    await Promise.all([1, 2, 3].map(() => invite(tenant, one, { email })));
    const idsAt = async (path) =>
      (await tenant.api(`${path}/invitations?email=${email}`)).json.map(({ id }) => id);
    expect(await idsAt(`/organizations/${one.id}`)).toHaveLength(1);
    expect(await idsAt(`/organizations/${other.id}`)).toEqual([elsewhere.id]);
    expect(await idsAt('')).toEqual([toInstance.id]);
    for (const path of ['', `/organizations/${one.id}`])
      expect((await remove(`${path}/invitations/${elsewhere.id}`)).status).toBe(404);
    expect(await mailsTo(email)).toEqual([]);
  });

  test('one that could not work is refused', async () => {
    const own = await createBusinessTenant({ settings: { allowed_email_domains: ['example.com'] } });
    const member = await own.createUser();
    const { id } = await createOrganization(own, { created_by: member.id });
    const path = `/organizations/${id}/invitations`;
    for (const [at, fields, code, field] of [
      [path, { email: 'nobody' }, 'invalid_email', 'email'],
      [path, { email: 'someone@other.test' }, 'domain_not_allowed', 'email'],
      [path, { email: member.email }, 'already_member', 'email'],
      [path, { roles: ['owner'] }, 'unknown_role', 'roles'],
      [path, { redirect_uri: 'https://evil.example/cb' }, 'invalid_input', 'redirect_uri'],
      ['/invitations', { roles: ['admin'] }, 'invalid_input', 'roles'],
    ])
      expect((await own.api(at, { json: { email: newEmail(), ...fields } })).json).toMatchObject({
        code,
        field,
      });
    expect(await own.count('org_invitations')).toBe(0);
  });
});

describe('domains', () => {
  test('many may claim one, and one alone holds it verified', async () => {
    const paths = [];
    for (let n = 0; n < 3; n++) {
      const path = `/organizations/${(await createOrganization(tenant)).id}/domains`;
      expect(await created(tenant, path, { domain: '@Bücher.test' })).toMatchObject({
        domain: 'xn--bcher-kva.test',
        verified: false,
        txt_record: { name: '_clowk.xn--bcher-kva.test' },
      });
      paths.push(`${path}/xn--bcher-kva.test`);
    }
    const answers = await Promise.all(paths.map((path) => patch(path, { verified: true })));
    expect(answers.map(({ json }) => json.code).sort()).toEqual(['domain_taken', 'domain_taken', undefined]);

    const winner = answers.findIndex(({ status }) => status === 200);
    await remove(paths[winner]);
    expect((await patch(paths[(winner + 1) % 3], { verified: true })).json.data.verified).toBe(true);
    const other = await createBusinessTenant();
    const path = `/organizations/${(await createOrganization(other)).id}/domains`;
    expect((await created(other, path, { domain: 'bücher.test', verified: true })).verified).toBe(true);
  });

  test.each([
    ...['gmail.com', 'GMAIL.com.', 'outlook.com', 'yahoo.co.jp', 'proton.me', 'duck.com'].map((domain) => [
      domain,
      'public_mail_domain',
    ]),
    ...['com', '*.acme.test', 'clowk.noemail', 'a@acme.test'].map((domain) => [domain, 'invalid_domain']),
  ])('%s cannot be claimed, even by the app', async (domain, code) => {
    const { id } = await createOrganization(tenant);
    const answer = await tenant.api(`/organizations/${id}/domains`, { json: { domain, verified: true } });
    expect(refusal(answer)).toEqual([400, code]);
  });
});
