import { beforeAll, describe, expect, test } from '@jest/globals';
import { CATALOGUES } from '#platform/ui/messages/catalogues.js';
import { nextMail } from '../../support/mail.js';
import {
  ADMIN_PERMISSIONS,
  addMember,
  createBusinessTenant,
  createOrganization,
  created,
  invite,
  membersOf,
} from '../../support/organizations.js';
import { CALLBACK, PASSWORD, createTenant, newEmail, sql, unique } from '../../support/tenant.js';
import { Visitor } from '../../support/visitor.js';
import { newMember, newTeam, newcomer, news, texts } from './team.js';

const { en, de } = CATALOGUES;
const { refusals, done } = en.organization;
const SECOND = 'https://second.example/cb';
const SECOND_APP = 'https://second.example/';
const ROLES = {
  admin: [...ADMIN_PERMISSIONS, 'invoices:read'],
  recruiter: ['org:members:manage'],
  webmaster: ['org:manage'],
  member: [],
};

let tenant;
beforeAll(async () => {
  tenant = await createBusinessTenant({ roles: ROLES, redirect_uris: [CALLBACK, SECOND] });
});

const rolesOf = async (organization, { id }) =>
  (await membersOf(tenant, organization)).find(({ user_id }) => user_id === id)?.roles;
const listed = async (organization, what) =>
  (await tenant.api(`/organizations/${organization.id}/${what}`)).json.map(({ data }) => data);

describe('finding the organization', () => {
  test('a visitor signs in and comes back to the same page, with the way back to the app', async () => {
    const { organization, admin } = await newTeam(tenant);
    const url = tenant.page('/organization/members', {
      organization: organization.slug,
      redirect_uri: SECOND,
    });
    const page = await (await new Visitor().open(url)).submit({ email: admin.email, password: PASSWORD });
    expect([page.url, page.$('h1').text(), page.link('Back to')]).toEqual([url, 'Members', SECOND_APP]);
    expect((await page.click('Your account')).link('Back to')).toBe(SECOND_APP);
  });

  test('a way back that the instance does not accept is refused before anything changes', async () => {
    const { organization, admin } = await newTeam(tenant);
    const { action, ...options } = (await admin.open()).form({ name: 'Changed' });
    const refused = await admin.visitor.open(action.replace('app.example', 'other.example'), options);
    const { name } = (await tenant.api(`/organizations/${organization.id}`)).json.data;
    expect([refused.status, name]).toEqual([400, 'Acme']);
  });

  test('with organizations off, there are no such pages, and the account page names none', async () => {
    const plain = await createTenant();
    const { admin } = await newTeam(plain);
    const pages = [
      await admin.open(),
      await admin.open('/list'),
      await new Visitor().open(plain.page('/organization')),
    ];
    expect(pages.map(({ status }) => status)).toEqual([404, 404, 404]);
    expect((await admin.visitor.open(plain.page('/account'))).html).not.toContain('/organization');
  });

  test('a stranger cannot tell an organization from none', async () => {
    const [{ organization }, { admin }] = [await newTeam(tenant), await newTeam(tenant)];
    for (const reference of [organization.id, organization.slug, 'unknown', '\0', '_none']) {
      const page = await admin.open('', { organization: reference });
      expect([page.status, page.$('h1').text()]).toEqual([404, en.errors.notAMember.title]);
    }
  });

  test('two tabs hold two organizations, and a post that names none changes none', async () => {
    const { organization, admin } = await newTeam(tenant, { name: 'First' });
    const firstTab = await admin.open();
    const { action, ...options } = firstTab.form({ name: 'Unnamed' });
    expect((await admin.visitor.open(action.split('?')[0], options)).status).toBe(404);

    await addMember(tenant, await createOrganization(tenant, { name: 'Second' }), admin.id, ['admin']);
    const secondTab = await (await admin.open()).click('Second');
    await firstTab.submit({ name: 'One' });
    await secondTab.submit({ name: '<b>Two</b>' });
    expect(texts(await admin.open(), '.pick strong')).toEqual(['<b>Two</b>', 'One']);
    expect((await firstTab.click('Members')).url).toContain(organization.id);
  });

  test('someone with none can create one, where that is allowed, and comes back', async () => {
    const own = await createBusinessTenant();
    const person = await newcomer(own);
    const empty = await person.open();
    expect(empty.text).toContain(en.organization.none);
    const list = await (await empty.click('Create an organization')).submit({ name: 'Fresh' });
    expect([texts(list, '.pick strong'), list.link('Back to')]).toEqual([['Fresh'], 'https://app.example/']);
    await own.change({ settings: { allow_organization_creation: false } });
    expect((await person.open('/list')).html).not.toContain('create-organization');
  });

  test('a thousand organizations come a page at a time, and search finds one', async () => {
    const own = await createBusinessTenant();
    const person = await newcomer(own);
    await sql(
      `WITH made AS (
         INSERT INTO orgs (instance_id, id, name, slug, member_count)
         SELECT $1, 'org_' || lpad(n::text, 16, '0'), 'Team ' || n || '.', 'team-' || n, 1 FROM generate_series(1, 1000) n
         RETURNING id)
       INSERT INTO org_members (instance_id, org_id, user_id, roles, source) SELECT $1, id, $2, '{member}', 'api' FROM made`,
      [own.id, person.id],
    );
    const first = await person.open();
    const names = [first, await first.click('Next page')].flatMap((page) => texts(page, '.pick strong'));
    expect(new Set(names).size).toBe(50);
    expect(texts(await person.open('/list', { q: 'team 77.' }), '.pick strong')).toEqual(['Team 77.']);
  });
});

describe('what each member is offered', () => {
  test.each([
    ['admin', ['General', 'Members', 'Invitations', 'Domains'], [200, 200, 200], 1],
    ['recruiter', ['General', 'Members', 'Invitations'], [200, 200, 403], 0],
    ['webmaster', ['General', 'Domains'], [403, 403, 200], 1],
    ['member', ['General'], [403, 403, 403], 0],
  ])('%s', async (role, tabs, statuses, nameFields) => {
    const { organization, admin } = await newTeam(tenant);
    const person = await newMember(tenant, organization, [role]);
    const general = await person.open();
    const others = await Promise.all(
      ['/members', '/invitations', '/domains'].map((page) => person.open(page)),
    );
    expect([texts(general, 'header nav a'), others.map(({ status }) => status)]).toEqual([tabs, statuses]);
    expect(general.$('#name')).toHaveLength(nameFields);
    expect(general.html).not.toContain(admin.email);
  });

  test('a page that a member may not open leads back to the organization', async () => {
    const { organization } = await newTeam(tenant);
    const refused = await (await newMember(tenant, organization, ['member'])).open('/members');
    expect((await refused.click('Back to Acme')).$('h1').text()).toBe('General');
  });

  test('a form that was opened with a permission is refused without it', async () => {
    const { organization, admin } = await newTeam(tenant);
    const page = await admin.open();
    const path = `/organizations/${organization.id}/members/${admin.id}`;
    await tenant.api(path, { method: 'PATCH', json: { roles: ['member'] } });
    const refused = await page.submit({ name: 'Mine' });
    expect([refused.status, refused.alert]).toEqual([403, en.errors.notPermitted.body]);
  });

  test('a name that is empty or too long is refused beside its field, and kept', async () => {
    const page = await (await newTeam(tenant)).admin.open();
    for (const [name, problem] of [
      ['', en.createOrganization.nameMissing],
      ['n'.repeat(101), en.fieldErrors.nameTooLong(100)],
    ]) {
      const refused = await page.submit({ name });
      expect([refused.status, refused.$('#name-note').text(), refused.$('#name').val()]).toEqual([
        422,
        problem,
        name,
      ]);
    }
    expect((await page.submit({ name: '\u200b\u200b' })).$('#name-note').text()).toBe(
      en.createOrganization.nameMissing,
    );
  });
});

describe('members', () => {
  test('an admin changes roles, and removes a member after confirming', async () => {
    const { organization, admin } = await newTeam(tenant);
    const ada = await newMember(tenant, organization, ['member'], { name: 'Ada' });
    const page = await (await admin.open('/members')).click('Ada');
    expect(page.text).toContain('Manages members and invitations · invoices:read');
    const saved = await page.submit({
      'role:member': undefined,
      'role:recruiter': 'on',
      'role:webmaster': 'on',
    });
    expect([news(saved), await rolesOf(organization, ada)]).toEqual([done.saved, ['recruiter', 'webmaster']]);

    const question = await page.click('Remove member');
    expect([question.$('h1').text(), await rolesOf(organization, ada)]).toEqual([
      'Remove Ada?',
      expect.any(Array),
    ]);
    expect([news(await question.submit()), await rolesOf(organization, ada)]).toEqual([
      done.removed,
      undefined,
    ]);
    const again = await question.submit();
    expect([again.status, again.alert]).toEqual([404, refusals.membership_not_found]);
    expect((await ada.open('', { organization: organization.id })).status).toBe(404);
  });

  test('nobody is offered, or can give, more than they hold', async () => {
    const { organization, admin } = await newTeam(tenant);
    const recruiter = await newMember(tenant, organization, ['recruiter']);
    const list = await recruiter.open('/members');
    expect([list.text.includes(admin.email), list.html.includes(admin.id)]).toEqual([true, false]);
    const above = await recruiter.open(`/members/${admin.id}/remove`);
    expect([above.status, above.alert]).toEqual([403, refusals.role_beyond_own]);

    const own = await list.click(recruiter.email);
    expect(texts(own, '.choices strong').sort()).toEqual(['Member', 'recruiter']);
    const refused = await own.submit({ 'role:admin': 'on', 'role:member': 'on' });
    expect([refused.alert, refused.$('input:checked').length]).toEqual([refusals.role_beyond_own, 2]);
    expect((await own.submit({ 'role:gone': 'on' })).alert).toBe(refusals.unknown_role);
    expect(await rolesOf(organization, recruiter)).toEqual(['recruiter']);
  });

  test('the last admin cannot leave, step down or delete their account until there is another', async () => {
    const { organization, admin } = await newTeam(tenant);
    const ada = await newMember(tenant, organization, ['member']);
    const [general, leave] = [await admin.open(), await admin.open('/leave')];
    expect(general.text).toContain(en.organization.soleAdminStays);
    expect(general.html).not.toContain('/organization/leave');
    expect([leave.alert, leave.$('form').length]).toEqual([en.organization.soleAdminStays, 0]);
    const self = await admin.open(`/members/${admin.id}`);
    const account = await admin.visitor.open(tenant.page('/account'));
    const refused = [
      await admin.visitor.open(leave.url, general.form()),
      await self.submit({ 'role:admin': undefined }),
      await account.submit({ confirm: admin.email }, 'Delete my account'),
    ];
    expect(refused.map(({ status, alert }) => [status, alert])).toEqual([
      [409, en.organization.soleAdminStays],
      [409, refusals.last_admin],
      [409, en.organization.lastAdminStays],
    ]);

    await (await admin.open(`/members/${ada.id}`)).submit({ 'role:admin': 'on' });
    const demoted = await self.submit({ 'role:admin': undefined });
    expect([demoted.$('h1').text(), news(demoted), texts(demoted, '.roles')]).toEqual([
      'General',
      done.saved,
      ['No role'],
    ]);
    const left = await (await demoted.click('Leave organization')).submit();
    expect([news(left), await rolesOf(organization, admin)]).toEqual([done.left, undefined]);
  });

  test('they come a page at a time, and a search is plain text that lasts through the pages', async () => {
    const own = await createBusinessTenant();
    const { organization, admin } = await newTeam(own);
    await sql(
      `WITH made AS (
         INSERT INTO users (instance_id, id, email, name)
         SELECT $1, gen_random_uuid(), 'p' || n || '@example.com', CASE WHEN n % 2 = 0 THEN 'Even ' || n END
         FROM generate_series(1, 60) n RETURNING id)
       INSERT INTO org_members (instance_id, org_id, user_id, roles, source) SELECT $1, $2, id, '{member}', 'api' FROM made`,
      [own.id, organization.id],
    );
    const search = (q) => admin.open('/members', { organization: organization.id, q });
    const names = (page) => texts(page, '.pick strong');
    const first = await search('even');
    const second = await first.click('Next page');
    expect([new Set([...names(first), ...names(second)]).size, second.$('[rel=next]').length]).toEqual([
      30, 0,
    ]);
    expect(names(await second.click('First page'))).toEqual(names(first));
    expect(names(await search(' <P7@Example.com> '))).toEqual(['p7@example.com']);
    for (const q of ['role:admin', '%', '*', '"', '\\', 'a\0b', 'x'.repeat(5000)])
      expect(texts(await search(q), '.nothing')).toEqual([en.organization.noMatch]);
    expect(first.$('[role=search]').serializeArray()).toEqual([
      { name: 'organization', value: organization.id },
      { name: 'redirect_uri', value: CALLBACK },
      { name: 'q', value: 'even' },
    ]);
  });
});

describe('invitations', () => {
  test('one is mailed in the page’s language, leads to its redirect URI, and its link is never shown', async () => {
    const { organization, admin } = await newTeam(tenant);
    const email = newEmail();
    const page = await admin.open('/invitations', { redirect_uri: SECOND, ui_locales: 'de' });
    expect(page.$('#role').val()).toBe('member');
    const sent = await page.submit({ email, role: 'admin' });
    const mail = await nextMail(email);
    expect([news(sent), texts(sent, '.item strong')]).toEqual([de.organization.done.invited, [email]]);
    expect(mail.text).toContain(de.mail.invitationLead('Acme', tenant.data.app));
    expect(sent.html).not.toContain(new URL(mail.link).searchParams.get('key'));
    expect(await listed(organization, 'invitations')).toMatchObject([
      { roles: ['admin'], redirect_uri: SECOND },
    ]);
  });

  test('sending again replaces the link, even an expired one, and withdrawing ends it', async () => {
    const { organization, admin } = await newTeam(tenant);
    const { id, email, url } = await invite(tenant, organization, {
      roles: ['recruiter'],
      redirect_uri: SECOND,
    });
    await sql("UPDATE org_invitations SET expires_at = now() - interval '1 s' WHERE id = $1", [id]);
    const page = await admin.open('/invitations');
    expect(texts(page, '.badge.warn')).toContain('Expired');
    const resent = await page.submit({}, 'Send again');
    const { link } = await nextMail(email);
    const opens = async (address) => (await new Visitor().open(address)).status === 200;
    expect([await opens(url), await opens(link)]).toEqual([false, true]);
    expect(await listed(organization, 'invitations')).toMatchObject([
      { roles: ['recruiter'], redirect_uri: SECOND },
    ]);

    expect((await page.submit({}, 'Send again')).alert).toBe(refusals.invitation_not_found);
    expect([news(await resent.submit({}, 'Withdraw')), await opens(link)]).toEqual([done.withdrawn, false]);
  });

  test('a refusal keeps the address and the role', async () => {
    const { organization, admin } = await newTeam(tenant);
    await invite(tenant, organization, { roles: ['admin'] });
    const page = await (await newMember(tenant, organization, ['recruiter'])).open('/invitations');
    expect([texts(page, 'option').sort(), page.$('.item').length, page.$('.item button').length]).toEqual([
      ['Member', 'recruiter'],
      1,
      0,
    ]);
    for (const [email, role, text, shownRole] of [
      ['nobody', 'recruiter', en.fieldErrors.emailInvalid, 'recruiter'],
      [admin.email, 'recruiter', refusals.already_member, 'recruiter'],
      [newEmail(), 'admin', refusals.role_beyond_own, 'member'],
    ]) {
      const refused = await page.submit({ email, role });
      expect([refused.alert, refused.$('#email').val(), refused.$('#role').val()]).toEqual([
        text,
        email,
        shownRole,
      ]);
    }
  });

  test('the daily limit is a sentence on the same page', async () => {
    const own = await createBusinessTenant({ settings: { require_email_verification: false } });
    const admin = await newMember(own, await createOrganization(own), ['admin'], { email_verified: false });
    const [page, email] = [await admin.open('/invitations'), newEmail()];
    await Promise.all(Array.from({ length: 20 }, () => page.submit({ email: newEmail() })));
    const refused = await page.submit({ email });
    expect([refused.status, refused.alert, refused.$('#email').val()]).toEqual([
      429,
      en.organization.tooOften('in 24 hours'),
      email,
    ]);
  });

  test('a long list can be searched by address', async () => {
    const { organization, admin } = await newTeam(tenant);
    const { email } = await invite(tenant, organization);
    await Promise.all(Array.from({ length: 25 }, () => invite(tenant, organization)));
    const first = await admin.open('/invitations');
    const found = await admin.open('/invitations', { organization: organization.id, q: email.toUpperCase() });
    expect(first.$('[role=search]')).toHaveLength(1);
    expect([await first.click('Next page'), found].map((page) => texts(page, '.item strong'))).toEqual([
      [email],
      [email],
    ]);
  });
});

describe('domains', () => {
  test('a refusal is shown beside the field, which keeps what was typed', async () => {
    const page = await (await newTeam(tenant)).admin.open('/domains');
    expect(texts(await page.submit({ domain: '@Bücher.example' }), '.item h2')).toEqual(['bücher.example']);
    for (const [domain, text] of [
      ['not a domain', refusals.invalid_domain],
      ['GMail.com', refusals.public_mail_domain],
      ['bücher.example', refusals.domain_already_added],
    ]) {
      const refused = await page.submit({ domain });
      expect([refused.$('#domain-note').text(), refused.$('#domain').val()]).toEqual([text, domain]);
    }
  });

  test('only someone who could invite turns auto-join on, and removing asks first', async () => {
    const { organization, admin } = await newTeam(tenant);
    const webmaster = await newMember(tenant, organization, ['webmaster']);
    const domain = `${unique('d')}.example`;
    await created(tenant, `/organizations/${organization.id}/domains`, { domain, verified: true });
    expect((await webmaster.open('/domains')).text).not.toContain('Turn on');
    await (await admin.open('/domains')).submit({}, 'Turn on');
    expect(await listed(organization, 'domains')).toMatchObject([{ auto_join: true }]);

    const page = await (await webmaster.open('/domains')).submit({}, 'Turn off');
    const question = await page.click('Remove');
    expect(await listed(organization, 'domains')).toMatchObject([{ auto_join: false }]);
    expect([news(await question.submit()), await listed(organization, 'domains')]).toEqual([
      done.domainRemoved,
      [],
    ]);
    expect((await page.click('Remove')).alert).toBe(refusals.domain_not_found);
  });
});

test('the account page leads to each organization, and its download lists them', async () => {
  const { organization, admin } = await newTeam(tenant, { name: 'Globex' });
  const account = await admin.visitor.open(tenant.page('/account', { redirect_uri: SECOND }));
  const page = await account.click('Globex');
  expect([page.$('#name').val(), page.link('Back to')]).toEqual(['Globex', SECOND_APP]);
  expect((await account.click('Download my data')).json.organizations).toEqual([
    { id: organization.id, name: 'Globex', roles: ['admin'], joined_at: expect.any(String) },
  ]);
});
