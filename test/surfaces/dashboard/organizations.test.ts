import { beforeAll, describe, expect, test } from '@jest/globals';
import { mailsTo, nextMail } from '../../support/mail.js';
import {
  ADMIN_PERMISSIONS,
  addMember,
  createOrganization,
  created,
  invite,
  membersOf,
} from '../../support/organizations.js';
import { CALLBACK, PASSWORD, newEmail, shared, sql, unique } from '../../support/tenant.js';
import { Workspace } from '../../support/workspace.js';

let workspace, admin, viewer;
beforeAll(async () => {
  workspace = await Workspace.create({ instances: 100, apps: 100 });
  [admin, viewer] = await Promise.all(['admin', 'viewer'].map((role) => workspace.addMember(role)));
});

/** An instance with one organization, and the paths of their dashboard pages. */
async function setUp(entry = {}, fields = {}) {
  const tenant = await workspace.createTenant({ settings: { organizations: 'optional' }, ...entry });
  const acme = await createOrganization(tenant, fields);
  const base = `/dashboard/instances/${tenant.id}`;
  return { tenant, acme, base, path: `${base}/organizations/${acme.id}` };
}

function addShops(tenant, count) {
  return sql(
    `INSERT INTO orgs (instance_id, id, name, slug)
     SELECT $1, 'org_' || lpad(n::text, 16, '0'), 'Shop ' || n, 's' || n FROM generate_series(1, $2::int) n`,
    [tenant.id, count],
  );
}

const stored = async (tenant) => (await workspace.manage(`/instances/${tenant.id}`)).json.data;
const texts = (page, selector) =>
  page
    .$(selector)
    .toArray()
    .map((element) => page.$(element).text());
const names = (page) => texts(page, 'tbody strong');
const problems = (page) =>
  Object.fromEntries(
    page
      .$('.field-error')
      .toArray()
      .map((note) => [note.attribs.id.replace('-note', ''), page.$(note).text()]),
  );

describe('organizations', () => {
  test('while they are off the list says so, and its button turns them on but never loosens them', async () => {
    const { tenant, base } = await setUp({ settings: {} });
    const off = await admin.open(`${base}/organizations`);
    expect([off.text, names(off)]).toEqual([expect.stringContaining('Organizations are off'), ['Acme']]);
    expect((await off.submit({}, 'Turn on')).text).not.toContain('Organizations are off');
    expect((await stored(tenant)).settings.organizations).toBe('optional');

    const settings = await admin.submit(
      `${base}/settings`,
      { organizations: 'required', allow_organization_creation: undefined },
      'Save organizations',
    );
    expect(settings.$('#organizations [selected]').text()).toBe('Required: no token without one');
    await off.submit({}, 'Turn on');
    expect((await stored(tenant)).settings).toMatchObject({
      organizations: 'required',
      allow_organization_creation: false,
    });
  });

  test('one is created, changed and deleted, and a refusal keeps what was typed', async () => {
    const { tenant, base } = await setUp();
    const name = '<b>Zoë & Co</b>';
    const taken = await admin.submit(`${base}/organizations/new`, { name, slug: 'ACME' });
    expect([taken.status, problems(taken), taken.$('#name').val()]).toEqual([
      422,
      { slug: 'Is already taken' },
      name,
    ]);
    const made = await taken.submit({ slug: 'zoe', external_id: 'cus_1' }, 'Create organization');
    expect([made.$('h1').text(), made.$('h1 b').length]).toEqual([name, 0]);

    const path = `${base}/organizations/zoe`;
    expect(problems(await admin.submit(path, { slug: '' }, 'Save details'))).toEqual({ slug: 'Is required' });
    await admin.submit(path, { metadata: '{"tier": "gold"}' }, 'Save metadata');
    await tenant.api('/organizations/zoe', { method: 'PATCH', json: { allow_sso: true } });
    const saved = await admin.submit(path, { name: 'Zed', slug: 'zed', external_id: '' }, 'Save details');
    expect((await tenant.api('/organizations/zed')).json.data).toMatchObject({
      name: 'Zed',
      external_id: null,
      metadata: { tier: 'gold' },
      allow_sso: true,
    });

    expect((await saved.submit({ confirm: 'acme' }, 'Delete organization')).status).toBe(422);
    expect(names(await saved.submit({ confirm: 'zed' }, 'Delete organization'))).toEqual(['Acme']);
    expect((await admin.open(`${base}/organizations/zed`)).status).toBe(404);
  });

  test('metadata that cannot be stored is refused with its cause', async () => {
    const { path } = await setUp();
    const page = await admin.open(path);
    for (const [metadata, cause] of [
      ['{"a": }', 'not valid JSON'],
      ['[1]', 'object'],
      ['{"a": "\\u0000"}', 'NUL'],
      ['{"__proto__": {}}', '__proto__'],
      ['['.repeat(5000), 'nested too deeply'],
      [JSON.stringify({ a: 'x'.repeat(40_000) }), 'at most 32768 bytes'],
    ]) {
      const refused = await page.submit({ metadata }, 'Save metadata');
      expect([problems(refused), refused.$('#metadata').text().replaceAll('&quot;', '"')]).toEqual([
        { metadata: expect.stringContaining(cause) },
        metadata,
      ]);
    }
  });

  test('the list is searched and paged, and counts members', async () => {
    const { tenant, acme, base } = await setUp({}, { slug: 'road-runner', external_id: 'cus_42' });
    await addMember(tenant, acme, (await tenant.createUser()).id);
    await addShops(tenant, 30);
    const first = await admin.open(`${base}/organizations`);
    expect(new Set([...names(first), ...names(await first.click('Next page'))]).size).toBe(31);
    for (const q of ['acm', 'runner', 'cus_42', acme.id, 'slug:road-runner']) {
      const found = await admin.open(`${base}/organizations?q=${q}`);
      expect([names(found), texts(found, '[data-label=Members]')]).toEqual([['Acme'], ['1']]);
    }
    expect((await admin.open(`${base}/organizations?q=colour:red`)).alert).toContain('colour');
  });

  test('another instance’s organization is not found under this one', async () => {
    const [{ base }, other] = [await setUp(), await setUp()];
    const user = await other.tenant.createUser();
    await addMember(other.tenant, other.acme, user.id);
    const { action, ...post } = (await admin.open(`${other.path}/members`)).form({}, 'Remove');
    expect((await admin.visitor.open(action.replace(other.base, base), post)).status).toBe(404);
    for (const page of ['', '/members', `/members/${user.id}`, '/invitations', '/domains'])
      expect((await admin.open(`${base}/organizations/${other.acme.id}${page}`)).status).toBe(404);
    expect(await membersOf(other.tenant, other.acme)).toHaveLength(1);
  });
});

describe('members', () => {
  test('a user is added by address, given other roles, shown on their own page, and removed', async () => {
    const { tenant, acme, base, path } = await setUp();
    const user = await tenant.createUser({ name: 'Ada' });
    const add = (values) => admin.submit(`${path}/members`, values, 'Add member');
    const unknown = await add({ email: newEmail(), 'role[admin]': 'on' });
    expect([problems(unknown).email, unknown.$('.switches :checked').length]).toEqual([
      expect.stringContaining('Send them an invitation'),
      2,
    ]);
    const list = await add({ email: ` ${user.email.toUpperCase()} ` });
    expect(await membersOf(tenant, acme)).toMatchObject([{ roles: ['member'], source: 'dashboard' }]);
    expect(problems(await add({ email: user.email }))).toEqual({ email: 'Belongs to a member already' });

    const member = await list.click('Change roles');
    await member.submit({ 'role[admin]': 'on', 'role[member]': undefined }, 'Save roles');
    expect(await membersOf(tenant, acme)).toMatchObject([{ roles: ['admin'] }]);
    expect(texts(await admin.open(`${base}/users/${user.id}`), '.panel td :is(strong, .badge)')).toEqual([
      'Acme',
      'admin',
    ]);

    expect((await list.submit({}, 'Remove')).text).toContain('No members yet');
    const log = await admin.open((await admin.open(path)).$('.facts a').attr('href'));
    expect(texts(log, 'tbody code')).toEqual([
      'membership.deleted',
      'membership.updated',
      'membership.created',
      'organization.created',
    ]);
    expect([log.text, log.link(acme.id)]).toEqual([
      expect.stringContaining(admin.email),
      expect.stringContaining(path),
    ]);
  });

  test('members, and a user’s organizations, are searched and paged', async () => {
    const { tenant, acme, base, path } = await setUp();
    const users = await Promise.all(
      Array.from({ length: 27 }, (_, index) => tenant.createUser({ name: `Person ${index}.` })),
    );
    for (const [index, { id }] of users.entries())
      await addMember(tenant, acme, id, [index === 3 ? 'admin' : 'member']);
    const first = await admin.open(`${path}/members`);
    expect(new Set([...names(first), ...names(await first.click('Next page'))]).size).toBe(27);
    for (const q of ['person 3.', users[3].email, 'role:admin'])
      expect(names(await admin.open(`${path}/members?q=${encodeURIComponent(q)}`))).toEqual(['Person 3.']);

    for (let index = 0; index < 10; index++)
      await createOrganization(tenant, { name: `Shop ${index}`, created_by: users[0].id });
    const all = await (await admin.open(`${base}/users/${users[0].id}`)).click('See all');
    expect(names(all)).toHaveLength(11);
    expect(names(await admin.visitor.open(`${all.url}?q=acm`))).toEqual(['Acme']);
  });
});

describe('invitations', () => {
  test('one is mailed with its roles, its link is shown once, and it is withdrawn', async () => {
    const { tenant, acme, path } = await setUp();
    const email = newEmail();
    const send = (values) => admin.submit(`${path}/invitations`, { email, ...values }, 'Invite');
    expect(Object.keys(problems(await send({ email: 'nobody' })))).toEqual(['email']);
    const refused = await send({ redirect_uri: 'https://other.example/' });
    expect([Object.keys(problems(refused)), refused.$('#email').val()]).toEqual([['redirect_uri'], email]);

    const link = (await send({ 'role[admin]': 'on', redirect_uri: CALLBACK })).$('pre').text();
    expect((await nextMail(email)).link).toBe(link);
    const pending = () => tenant.api(`/organizations/${acme.id}/invitations`);
    expect((await pending()).json).toMatchObject([
      { data: { email, roles: ['admin', 'member'], redirect_uri: CALLBACK } },
    ]);
    const later = await admin.open(`${path}/invitations`);
    expect(later.text).toContain(email);
    expect(later.html).not.toContain(new URL(link).searchParams.get('key'));
    await later.submit({}, 'Withdraw');
    expect((await pending()).json).toEqual([]);
  });

  test('those to the instance alone are beside the users, and apart from an organization’s', async () => {
    const { tenant, acme, base } = await setUp();
    const [email, other] = [newEmail(), await invite(tenant, null)];
    await invite(tenant, acme);
    const page = await (await admin.open(`${base}/users`)).click('Invitations');
    const sent = await page.submit({ email, send_mail: undefined }, 'Invite');
    expect(sent.$('pre').text()).toContain(`${tenant.url}/invitation?key=`);
    expect([texts(sent, 'td:first-child'), await mailsTo(email)]).toEqual([[email, other.email], []]);
    expect(texts(await admin.visitor.open(`${page.url}?q=${email}`), 'td:first-child')).toEqual([email]);
    expect((await admin.visitor.open(`${page.url}?q=user`)).alert).toContain('whole address');
  });
});

test('a domain is added, marked as verified, opened to auto-join and removed', async () => {
  const { tenant, acme, base, path } = await setUp();
  const domain = `${unique('acme')}.test`;
  const claims = async () =>
    (await tenant.api(`/organizations/${acme.id}/domains`)).json.map(({ data }) => data);
  const press = (button, values = {}) => admin.submit(`${path}/domains`, values, button);
  expect(problems(await press('Add domain', { domain: 'gmail.com' })).domain).toContain('public mail domain');
  const added = await press('Add domain', { domain: domain.toUpperCase() });
  expect(texts(added, 'pre')).toEqual(Object.values((await claims())[0].txt_record));
  expect((await press('Turn on auto-join')).text).toContain('nobody joins until the domain is verified');
  await press('Mark as verified');
  expect(await claims()).toMatchObject([{ domain, verified: true, auto_join: true }]);

  const rival = await createOrganization(tenant, { name: 'Rival' });
  await created(tenant, `/organizations/${rival.id}/domains`, { domain });
  const refused = await admin.submit(`${base}/organizations/rival/domains`, {}, 'Mark as verified');
  expect(refused.alert).toContain('belongs to another organization');

  await press('Turn off auto-join');
  expect(await claims()).toMatchObject([{ auto_join: false }]);
  await press('Remove');
  expect(await claims()).toEqual([]);
});

describe('roles', () => {
  test('one is added and changed, and a bad name or permission is named beside its field', async () => {
    const { tenant, base } = await setUp();
    const add = (values) => admin.submit(`${base}/roles`, { name: 'billing', ...values }, 'Add role');
    expect(problems(await add({ name: 'admin' }))).toEqual({ name: 'Is taken by another role' });
    expect(Object.keys(problems(await add({ name: '__proto__' })))).toEqual(['name']);
    const refused = await add({ permissions: 'invoices:read\npay€', 'org:manage': 'on' });
    expect([problems(refused), refused.$('[name="org:manage"]').prop('checked')]).toEqual([
      { permissions: expect.stringContaining('“pay€”') },
      true,
    ]);

    const list = await refused.submit({ permissions: 'invoices:read, invoices:pay\r\n' }, 'Add role');
    await (await list.click('billing')).submit({ 'org:manage': undefined }, 'Save permissions');
    expect((await stored(tenant)).roles).toEqual({
      admin: ADMIN_PERMISSIONS,
      billing: ['invoices:read', 'invoices:pay'],
      member: [],
    });
    expect((await admin.open(`${base}/roles/constructor`)).status).toBe(404);
  });

  test('a role that no admin could grant is flagged until admin has its permissions', async () => {
    const { tenant, base } = await setUp();
    const billing = ['invoices:read', 'invoices:write'];
    await tenant.change({ roles: { admin: ['org:members:manage', 'invoices:read'], billing } });
    expect(texts(await admin.open(`${base}/roles`), 'td p')).toEqual([
      'Admins cannot grant it The role admin lacks invoices:write.',
    ]);
    await tenant.change({ roles: { admin: ['org:members:manage', ...billing], billing } });
    expect(texts(await admin.open(`${base}/roles`), 'td p')).toEqual([]);
  });

  test('roles that are added at the same moment are all kept', async () => {
    const { tenant, base } = await setUp();
    const page = await admin.open(`${base}/roles`);
    await Promise.all(['a', 'b', 'c', 'd'].map((name) => page.submit({ name }, 'Add role')));
    expect(Object.keys((await stored(tenant)).roles).sort()).toEqual(['a', 'admin', 'b', 'c', 'd', 'member']);
  });

  test('what removing one does is said first, and the last one stays', async () => {
    const { tenant, acme, base } = await setUp();
    await addMember(tenant, acme, (await tenant.createUser()).id, ['admin']);
    const page = await admin.open(`${base}/roles/admin`);
    expect(texts(page, '.findings li')).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/^1 member holds this role\. .*lose the role/),
        'Whoever creates an organization will get the role member.',
        'No other role has org:manage or org:members:manage, so no member will.',
      ]),
    );
    expect((await page.submit({}, 'Remove role')).status).toBe(422);
    const other = await admin.open(`${base}/roles/member`);
    expect((await page.submit({ confirm: 'admin' }, 'Remove role')).text).toContain('No role has');
    expect(await membersOf(tenant, acme)).toMatchObject([{ roles: [], permissions: [] }]);
    expect((await other.submit({ confirm: 'member' }, 'Remove role')).text).toContain('at least one role');
    expect((await stored(tenant)).roles).toEqual({ member: [] });
  });
});

describe('custom claims', () => {
  const preview = (base, params, who = admin) => who.open(`${base}/claims?${new URLSearchParams(params)}`);
  const claimsOn = (page) => JSON.parse(page.$('#preview pre').text());
  const warnings = (page) => texts(page, '#preview .alert');

  test('one is added, renamed and removed, and a refusal names its field', async () => {
    const { tenant, base } = await setUp();
    const add = (values) => admin.submit(`${base}/claims`, { claim: 'plan', ...values }, 'Add claim');
    for (const [values, field] of <[object, string][]>[
      [{ claim: 'org_tier' }, 'claim'],
      [{ source: 'password' }, 'source'],
      [{ source: 'email', key: 'plan' }, 'key'],
      [{ key: 'billing..plan' }, 'key'],
      [{ key: 'x'.repeat(200) }, 'key'],
    ])
      expect(Object.keys(problems(await add(values)))).toEqual([field]);

    const list = await add({ source: 'organization.metadata', key: 'organization.metadata.billing.plan' });
    expect(problems(await add({})).claim).toContain('Exists already');
    const refused = await (await list.click('Edit')).submit({ claim: 'sub' }, 'Save claim');
    const renamed = await refused.submit({ claim: 'tier' }, 'Save claim');
    expect((await stored(tenant)).claims).toEqual({ tier: 'organization.metadata.billing.plan' });
    await renamed.submit({}, 'Remove');
    expect((await stored(tenant)).claims).toEqual({});
  });

  test.each(['HS256', 'RS256'])(
    'the preview has a real %s token’s claims and size, and makes none',
    async (alg) => {
      const { tenant, acme, base } = await setUp(
        {
          settings: { organizations: 'optional', token_algorithm: alg },
          claims: { plan: 'metadata.plan', tier: 'organization.metadata.tier', crm: 'external_id' },
        },
        { metadata: { tier: 'göld' } },
      );
      const user = await tenant.createUser({ password: PASSWORD, metadata: { plan: 'pro' } });
      await addMember(tenant, acme, user.id, ['admin']);
      const page = await preview(base, { email: user.email }, viewer);
      expect([page.html, await tenant.count('sessions')]).toEqual([expect.not.stringContaining('eyJ'), 0]);

      const { token, claims } = await tenant.signIn(user.email);
      const varying = { iat: 0, exp: 0, jti: '', session_id: '' };
      expect(claims).toMatchObject({ org_id: acme.id, plan: 'pro', tier: 'göld' });
      expect({ ...claimsOn(page), ...varying }).toEqual({ ...claims, ...varying });
      expect(texts(page, '#preview dd')).toEqual([`${token.length.toLocaleString('en')} bytes`, 'crm']);
    },
  );

  test('the preview takes any organization of the user’s, and no other', async () => {
    const { tenant, acme, base } = await setUp();
    const { id, email } = await tenant.createUser();
    await addMember(tenant, acme, id);
    await createOrganization(tenant, { name: 'Beta', created_by: id });
    await createOrganization(tenant, { name: 'Rival' });
    const page = await preview(base, { email, organization: 'acme' });
    expect([claimsOn(page).org_slug, texts(page, '#organization option')]).toEqual([
      'acme',
      ['No organization', 'Acme (acme)', 'Beta (beta)'],
    ]);
    const edited = await page.submit({ claim: 'company', source: 'organization.name' }, 'Add claim');
    expect(claimsOn(edited).company).toBe('Acme');
    expect(claimsOn(await preview(base, { email, organization: '_none' }))).not.toHaveProperty('org_id');
    for (const [params, field] of <[object, string][]>[
      [{ email, organization: 'rival' }, 'organization'],
      [{ email, organization: '\0' }, 'organization'],
      [{ email: newEmail() }, 'email'],
      [{ email: '\0' }, 'email'],
    ]) {
      const refused = await preview(base, params);
      expect([refused.status, Object.keys(problems(refused)), refused.$('pre').length]).toEqual([
        422,
        [field],
        0,
      ]);
    }
    expect((await preview(base, { email: 'a'.repeat(321) })).text).toContain('at most 320 characters');
  });

  test('a user with very many organizations has one typed for the preview', async () => {
    const { tenant, base } = await setUp();
    const { id, email } = await tenant.createUser();
    await addShops(tenant, 60);
    await sql(
      "INSERT INTO org_members (instance_id, org_id, user_id, roles, source) SELECT $1, id, $2, '{}', 'api' FROM orgs WHERE instance_id = $1",
      [tenant.id, id],
    );
    const page = await preview(base, { email, organization: 's1' });
    expect([claimsOn(page).org_slug, page.$('input#organization').val()]).toEqual(['s1', 's1']);
  });

  test('the preview warns of editable sources, omitted claims and the Rails cookie', async () => {
    const { tenant, base } = await setUp({ claims: { notes: 'metadata.notes' } });
    const { id, email } = await tenant.createUser({ metadata: { notes: 'short' } });
    expect(warnings(await preview(base, { email }))).toEqual([]);

    await tenant.updateUser(id, { metadata: { notes: 'n'.repeat(600), essay: 'e'.repeat(3000) } });
    await tenant.change({
      claims: {
        notes: 'metadata.notes',
        essay: 'metadata.essay',
        nick: 'name',
        theme: 'metadata.user_metadata.theme',
      },
    });
    expect(warnings(await preview(base, { email }))).toEqual([
      expect.stringContaining('Too large for the Rails SDK'),
      expect.stringContaining('Left out for size: essay.'),
      expect.stringContaining('Users can edit: nick.'),
      expect.stringContaining('Users may have edited: theme.'),
    ]);
  });
});

test('the webhook form offers the events of organizations, and checks them once they are on', async () => {
  const { tenant, base } = await setUp({ settings: {} });
  const checked = async () => (await admin.open(`${base}/webhooks`)).form({}, 'Add webhook').form;
  expect(await checked()).not.toHaveProperty(['membership.created']);
  await tenant.change({ settings: { organizations: 'optional' } });
  const url = `${shared.url.replace('localhost', '127.0.0.1')}/nowhere`;
  await admin.submit(`${base}/webhooks`, { url, 'membership.updated': undefined }, 'Add webhook');
  const [{ data }] = (await workspace.manage(`/instances/${tenant.id}/webhooks`)).json;
  expect(data.events).toEqual(
    expect.arrayContaining(['organization.created', 'membership.deleted', 'invitation.accepted']),
  );
  expect(data.events).not.toContain('membership.updated');
});

test('a viewer is shown everything, and no button that changes it', async () => {
  const { tenant, acme, base, path } = await setUp({ settings: {}, claims: { plan: 'metadata.plan' } });
  const user = await tenant.createUser();
  await addMember(tenant, acme, user.id);
  await created(tenant, `/organizations/${acme.id}/domains`, { domain: 'acme.test' });
  for (const [page, shown] of [
    [`${base}/organizations`, 'Acme'],
    [path, acme.id],
    [`${path}/members`, user.email],
    [`${path}/members/${user.id}`, 'Added by the API'],
    [`${path}/invitations`, (await invite(tenant, acme)).email],
    [`${path}/domains`, 'acme.test'],
    [`${base}/users/invitations`, (await invite(tenant, null)).email],
    [`${base}/roles`, 'org:manage'],
    [`${base}/roles/admin`, 'invite and remove members'],
    [`${base}/claims`, 'metadata.plan'],
  ]) {
    const opened = await viewer.open(page);
    expect([page, opened.text, texts(opened, 'main [method=post] button')]).toEqual([
      page,
      expect.stringContaining(shown),
      [],
    ]);
  }
});
