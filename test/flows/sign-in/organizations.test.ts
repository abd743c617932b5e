import { beforeAll, describe, expect, test } from '@jest/globals';
import { createPasskey, signInWithPasskey } from '../../compatibility/software-passkey.js';
import { nextMail } from '../../support/mail.js';
import { authorize, discover, throughGoogle } from '../../support/oidc.js';
import {
  addMember,
  createBusinessTenant,
  createOrganization,
  created,
  invite,
  membersOf,
} from '../../support/organizations.js';
import { CALLBACK, PASSWORD, createTenant, newEmail, newPerson, sql, unique } from '../../support/tenant.js';
import { enrol, finishEnrolment, totp } from '../../support/two-step.js';
import { Visitor } from '../../support/visitor.js';

const heading = (page) => page.$('h1').text();
const offered = (page, name = 'organization') =>
  page
    .$(`.pick[name=${name}] strong`)
    .toArray()
    .map((each) => page.$(each).text());

let optional, required, acme, globex;
beforeAll(async () => {
  optional = await createBusinessTenant();
  required = await createBusinessTenant({ settings: { organizations: 'required' } });
  acme = await createOrganization(required, { name: 'Acme' });
  globex = await createOrganization(required, { name: 'Globex' });
});

async function userIn(tenant, organizations, fields = {}) {
  const user = await tenant.createUser({ password: PASSWORD, email_verified: true, ...fields });
  for (const organization of organizations) await addMember(tenant, organization, user.id);
  return user;
}

async function signIn(tenant, { email }, params = {}, visitor = new Visitor()) {
  const form = await visitor.open(tenant.page('/sign-in', { prompt: 'login', ...params }));
  return form.submit({ email, password: PASSWORD });
}

describe('organization= rides through', () => {
  const params = { organization: 'globex', state: 'kept' };
  const METHODS = {
    'a password': (user) => signIn(required, user, params),

    async 'an emailed code'({ email }) {
      const waiting = await required.askForCode(email, new Visitor(), params);
      return waiting.submit({ code: (await nextMail(email)).code });
    },

    async 'a link that is opened elsewhere'({ email }) {
      await required.askForCode(email, new Visitor(), params);
      return (await new Visitor().open((await nextMail(email)).link)).submit();
    },

    async 'a reset'({ email }) {
      const form = await new Visitor().open(required.page('/sign-in', params));
      const waiting = await (await form.click('Forgot')).submit({ email });
      return waiting.submit({ code: (await nextMail(email)).code, password: 'a changed password 3' });
    },

    async 'a provider that the app links to'({ email }) {
      const visitor = new Visitor();
      return visitor.open(
        (await required.approveAt('google', newPerson({ email }), visitor, params)).location,
      );
    },

    async 'a provider on the sign-up page'({ email }) {
      return throughGoogle(await new Visitor().open(required.page('/sign-up', params)), newPerson({ email }));
    },

    async 'a passkey'(user) {
      const passkey = await createPasskey(required, (await signIn(required, user)).visitor);
      return signInWithPasskey({ page: (path) => required.page(path, params) }, passkey);
    },

    async 'a second step'(user) {
      const { secret } = await enrol(required, (await signIn(required, user)).visitor);
      return (await signIn(required, user, params)).submit({ code: totp(secret, 1) });
    },

    async '“Continue as”'(user) {
      const { visitor } = await signIn(required, user, { organization: acme.id });
      return (await visitor.open(required.page('/sign-in', params))).submit();
    },
  };

  test.each(Object.keys(METHODS))('%s', async (method) => {
    const end = await METHODS[method](await userIn(required, [acme, globex]));
    expect(end.claims).toMatchObject({ org_id: globex.id, org_slug: 'globex', org_roles: ['member'] });
    expect(new URL(end.location).searchParams.get('state')).toBe('kept');
  });
});

describe('choosing', () => {
  test('a sole membership needs no page', async () => {
    expect((await signIn(required, await userIn(required, [acme]))).claims.org_id).toBe(acme.id);
  });

  test('where organizations are optional, no membership or _none gives a token without one', async () => {
    expect((await optional.signUp()).claims).not.toHaveProperty('org_id');
    const user = await userIn(optional, [await createOrganization(optional)]);
    expect((await signIn(optional, user, { organization: '_none' })).claims).not.toHaveProperty('org_id');
    await addMember(optional, await createOrganization(optional), user.id);
    const picker = await signIn(optional, user);
    expect((await picker.submit({}, 'Continue without')).claims).not.toHaveProperty('org_id');
  });

  test('several lead to the picker, and the whole is one sign-in', async () => {
    const user = await userIn(required, [globex, acme]);
    const picker = await signIn(required, user, { state: 'kept' });
    expect(offered(picker)).toEqual(['Acme', 'Globex']);
    expect(picker.text).toContain(`Signed in as ${user.email}`);
    expect(picker.text).not.toContain('Continue without');
    const end = await picker.submit({}, 'Globex');
    expect([end.claims.org_id, new URL(end.location).searchParams.get('state')]).toEqual([globex.id, 'kept']);
    const { json: events } = await required.api(`/events?query=user_id:${user.id} type:sign_in.succeeded`);
    expect(events).toHaveLength(1);
  });

  test('where one is required, no path gives a token without one', async () => {
    const user = await userIn(required, []);
    const picker = await signIn(required, user);
    const { visitor } = picker;
    const playground = { redirect_uri: `${required.url}/playground` };
    const posted = (organization) =>
      visitor.open(picker.url, {
        form: { csrf_token: picker.$('[name=csrf_token]').val(), user: user.id, organization },
        headers: { origin: required.url },
      });
    const ends = [
      picker,
      await signIn(required, user, { organization: '_none' }),
      await signIn(required, user, playground),
      await (await visitor.open(required.page('/sign-in'))).submit(),
      await posted('_none'),
      await posted(''),
      await required.signUp(),
      await required.signInWith('google'),
    ];
    expect(ends.map(heading)).toEqual(ends.map(() => 'You’re not in an organization yet'));
  });

  test('the picker follows the recovery codes of a required second step', async () => {
    const tenant = await createBusinessTenant({ settings: { organizations: 'required', mfa: 'required' } });
    const step = await tenant.signUp();
    expect(heading(await step.visitor.open(tenant.page('/choose-organization')))).toContain('Sign in to');
    const { saved } = await finishEnrolment(step);
    expect(heading(await saved.submit())).toBe('You’re not in an organization yet');
  });

  test('a non-member is signed in, and cannot tell a real organization from none', async () => {
    const user = await userIn(required, [acme]);
    const foreign = await createOrganization(optional);
    await addMember(optional, foreign, (await optional.createUser()).id);
    for (const organization of ['globex', globex.id, 'nothing', foreign.id]) {
      const page = await signIn(required, user, { organization });
      expect([page.status, heading(page)]).toEqual([403, 'You’re not a member of this organization']);
      expect(page.text).not.toContain('Globex');
      expect(heading(await page.visitor.open(`${required.url}/account`))).toBe('Your account');
    }
  });

  test('a choice is checked when it is posted', async () => {
    const user = await userIn(required, [acme, globex]);
    const picker = await signIn(required, user);
    await required.api(`/organizations/globex/members/${user.id}`, { method: 'DELETE' });
    expect((await picker.submit({}, 'Globex')).status).toBe(403);

    const other = await userIn(required, [acme, globex]);
    await signIn(required, other, {}, picker.visitor);
    const again = await picker.submit({}, 'Acme');
    expect(again.text).toContain(`Signed in as ${other.email}`);

    await required.updateUser(other.id, { status: 'blocked' });
    expect((await again.submit({}, 'Acme')).alert).toContain('session has ended');
  });

  test('a value that can name no organization is refused with the reason', async () => {
    for (const organization of ['Acme Inc', 'a\0', 'a'.repeat(101)]) {
      const page = await new Visitor().open(required.page('/sign-in', { organization }));
      expect([page.status, page.text]).toEqual([400, expect.stringContaining('id or slug')]);
    }
  });

  test('with organizations off, the parameter is ignored and the pages are not there', async () => {
    const tenant = await createTenant();
    const user = await userIn(tenant, [await createOrganization(tenant)]);
    for (const organization of ['acme', 'not a slug']) {
      const { claims, visitor } = await signIn(tenant, user, { organization });
      expect(claims).not.toHaveProperty('org_id');
      for (const path of ['/choose-organization', '/create-organization'])
        expect((await visitor.open(tenant.page(path))).status).toBe(404);
    }
  });

  test('for an OpenID Connect request, the picker hands its choice back', async () => {
    const { visitor } = await signIn(required, await userIn(required, [acme, globex]));
    const picker = await visitor.open(`${required.url}/choose-organization?return_to=/oauth/interaction/abc`);
    const { action, ...options } = picker.form({}, 'Globex');
    const back = new URL((await visitor.send(action, options)).location);
    expect([back.pathname, back.searchParams.get('organization')]).toEqual([
      '/oauth/interaction/abc',
      globex.id,
    ]);
  });
});

describe('the picker', () => {
  test('pages and searches 1,000 organizations by name, and keeps the destination', async () => {
    const tenant = await createBusinessTenant();
    const user = await userIn(tenant, []);
    await sql(
      `WITH made AS (
         INSERT INTO orgs (instance_id, id, name, slug, member_count)
         SELECT $1, 'org_' || lpad(n::text, 16, '0'), 'Team ' || lpad(n::text, 4, '0'), 'slug-' || n, 1
         FROM generate_series(1, 1000) n RETURNING id)
       INSERT INTO org_members (instance_id, org_id, user_id, roles, source) SELECT $1, id, $2, '{member}', 'api' FROM made`,
      [tenant.id, user.id],
    );
    const first = await signIn(tenant, user, { state: 'kept' });
    const at = (query) => first.visitor.open(`${first.url}&${query}`);
    function search(q) {
      const fields = first.$('[role=search]').serializeArray();
      const query = new URLSearchParams({
        ...Object.fromEntries(fields.map(({ name, value }) => [name, value])),
        q,
      });
      return first.visitor.open(`${tenant.url}${first.$('[role=search]').attr('action')}?${query}`);
    }
    expect([offered(first).length, offered(first)[0]]).toEqual([10, 'Team 0001']);
    expect(first.text).toContain('Page 1 of 100');
    expect(offered(await first.click('Next'))[0]).toBe('Team 0011');
    expect(offered(await at('page=99999999999999999999999')).at(-1)).toBe('Team 1000');
    for (const page of ['0', '-1', 'x']) expect(offered(await at(`page=${page}`))).toEqual(offered(first));

    expect(offered(await search('SLUG-777'))).toEqual(['Team 0777']);
    for (const text of ['%', '_', '"\\', '<b>\0'])
      expect((await search(text)).text).toContain('None of your organizations');
    const end = await (await (await search('team 09')).click('Next')).submit({}, 'Team 0915');
    expect([end.claims.org_slug, new URL(end.location).searchParams.get('state')]).toEqual([
      'slug-915',
      'kept',
    ]);
  });

  test('shows an invitation only to the owner of its proven address, and accepts it on the way to the app', async () => {
    const [proven, unproven] = [
      await userIn(required, []),
      await userIn(required, [], { email_verified: false }),
    ];
    const own = await invite(required, globex, { email: proven.email, roles: ['admin'] });
    const theirs = await invite(required, globex, { email: unproven.email });
    expect(offered(await signIn(required, unproven), 'invitation')).toEqual([]);

    const picker = await signIn(required, proven, { state: 'kept' });
    expect(offered(picker, 'invitation')).toEqual(['Globex']);
    const refused = await picker.submit({ invitation: theirs.id }, 'Accept');
    expect(refused.alert).toContain('no longer valid');
    const end = await refused.submit({}, 'Accept');
    expect(end.claims).toMatchObject({ org_id: globex.id, org_roles: ['admin'] });
    expect(end.location).toMatch(new RegExp(`^${CALLBACK}.*state=kept`));
    expect((await new Visitor().open(own.url)).status).toBe(400);
  });

  test('offers another account', async () => {
    const picker = await signIn(required, await userIn(required, []));
    const { email } = await userIn(required, [acme]);
    const form = await picker.click('Use another account');
    expect((await form.submit({ email, password: PASSWORD })).claims.org_id).toBe(acme.id);
  });
});

describe('creating', () => {
  test('takes a name, and ends with its admin’s token', async () => {
    const form = await (await required.signUp()).click('Create an organization');
    expect((await form.submit({ name: ' ' })).alert).toBe('Enter a name.');
    const long = await form.submit({ name: 'n'.repeat(101) });
    expect([long.status, long.alert, long.$('#name').val()]).toEqual([
      422,
      'Use at most 100 characters.',
      'n'.repeat(101),
    ]);

    const { claims, visitor } = await long.submit({
      name: '<b>Café</b> & Co',
      slug: 'chosen',
      external_id: 'x',
    });
    expect(claims).toMatchObject({ org_slug: 'b-cafe-b-co', org_roles: ['admin'] });
    expect((await required.api(`/organizations/${claims.org_id}`)).json.data.external_id).toBeNull();
    expect(offered(await visitor.open(required.page('/choose-organization')))).toEqual(['<b>Café</b> & Co']);
  });

  test('is refused where it is turned off, and the picker says to wait', async () => {
    const tenant = await createBusinessTenant({ settings: { organizations: 'required' } });
    const form = await (await tenant.signUp()).click('Create an organization');
    await tenant.change({ settings: { allow_organization_creation: false } });
    for (const page of [await form.submit({ name: 'Late' }), await form.visitor.open(form.url)])
      expect([page.status, page.alert]).toEqual([403, expect.stringContaining('doesn’t let its users')]);
    expect(await tenant.count('orgs')).toBe(0);
    const picker = await form.click('Cancel');
    expect(picker.text).toContain('Ask your team for an invitation');
    expect(picker.text).not.toContain('Create');
    expect(picker.link('Back to')).toBe('https://app.example/');
  });
});

describe('auto-join', () => {
  async function withDomain(tenant) {
    const [organization, domain] = [await createOrganization(tenant), `${unique('corp')}.example`];
    await created(tenant, `/organizations/${organization.id}/domains`, {
      domain,
      verified: true,
      auto_join: true,
    });
    return { organization, email: newEmail().replace('example.com', domain) };
  }

  test('comes before the choice, and does not bring back someone who was removed', async () => {
    const { organization, email } = await withDomain(optional);
    const person = newPerson({ email });
    const { claims } = await optional.signInWith('google', person);
    expect(claims).toMatchObject({ org_id: organization.id, org_roles: ['member'] });
    await optional.api(`/organizations/${organization.id}/members/${claims.sub}`, { method: 'DELETE' });
    expect((await optional.signInWith('google', person)).claims).not.toHaveProperty('org_id');
  });

  test('does not bring back a removed member who changed their address first, and signs up again', async () => {
    const { organization, email } = await withDomain(optional);
    const { sub } = (await optional.signInWith('google', newPerson({ email }))).claims;
    await optional.updateUser(sub, { email: newEmail(), email_verified: true });
    await optional.api(`/organizations/${organization.id}/members/${sub}`, { method: 'DELETE' });
    for (const again of [email, email.replace('@', '+again@')])
      expect((await optional.signInWith('google', newPerson({ email: again }))).claims).not.toHaveProperty(
        'org_id',
      );
  });

  test('needs a verified address', async () => {
    const { organization, email } = await withDomain(optional);
    expect((await optional.signUp(email)).claims).not.toHaveProperty('org_id');
    expect(await membersOf(optional, organization)).toEqual([]);
  });

  test('happens on the way to an OpenID Connect client too', async () => {
    const { organization, email } = await withDomain(optional);
    await throughGoogle((await authorize(await discover(optional))).page, newPerson({ email }));
    expect(await membersOf(optional, organization)).toMatchObject([{ email, source: 'domain' }]);
  });

  test('waits for the second step', async () => {
    const tenant = await createBusinessTenant({ settings: { mfa: 'required' } });
    const { organization, email } = await withDomain(tenant);
    const step = await tenant.signInWith('google', newPerson({ email }));
    expect(await membersOf(tenant, organization)).toEqual([]);
    expect((await (await finishEnrolment(step)).saved.submit()).claims.org_id).toBe(organization.id);
  });
});
