import { beforeAll, describe, expect, test } from '@jest/globals';
import { en } from '#platform/ui/messages/en.js';
import { nextMail } from '../../support/mail.js';
import { authorize, discover } from '../../support/oidc.js';
import {
  addMember,
  createBusinessTenant,
  createOrganization,
  created,
  invite,
  membersOf,
} from '../../support/organizations.js';
import { PASSWORD, newEmail, unique } from '../../support/tenant.js';
import { Visitor } from '../../support/visitor.js';
import { newMember, newTeam, newcomer, news, texts } from './team.js';

const EXTRA_ROLES = Array.from({ length: 20 }, (_, n) => `role${n}`);

let tenant;
beforeAll(async () => {
  tenant = await createBusinessTenant({
    settings: { organizations: 'required' },
    roles: {
      admin: ['org:manage', 'org:members:manage'],
      member: [],
      ...Object.fromEntries(EXTRA_ROLES.map((role) => [role, []])),
    },
  });
});

const heading = (page) => page.$('h1').text();
const visit = ({ visitor }, path, params = {}) => visitor.open(tenant.page(path, params));
const stateOf = (page) => new URL(page.location).searchParams.get('state');

async function newFounder(fields = {}) {
  const founder = await newcomer(tenant, fields);
  const { claims } = await (await visit(founder, '/create-organization')).submit({ name: 'Mistake' });
  return { founder, organization: { id: claims.org_id } };
}

async function confirm(page, { email }) {
  const waiting = await page.submit({}, 'Confirm your address');
  return waiting.submit({ code: (await nextMail(email)).code });
}

describe('an unverified user', () => {
  test('confirms in the picker, and only then meets their invitation and their domain’s organization', async () => {
    const domain = `${unique('corp')}.test`;
    const [home, inviter] = [
      await createOrganization(tenant, { name: 'Home' }),
      await createOrganization(tenant, { name: 'Zeta' }),
    ];
    await created(tenant, `/organizations/${home.id}/domains`, { domain, verified: true, auto_join: true });
    const person = await newcomer(tenant, { email: `ada@${domain}`, email_verified: false });
    const stranger = await newcomer(tenant, { email_verified: false });
    await invite(tenant, inviter, { email: person.email });

    const picker = await visit(person, '/choose-organization', { state: 'a b&c' });
    const other = await visit(stranger, '/choose-organization');
    expect(picker.text.replace(person.email, '')).toBe(other.text.replace(stranger.email, ''));

    const again = await confirm(picker, person);
    expect([texts(again, '.pick strong'), news(again)]).toEqual([['Zeta', 'Home'], '']);
    const end = await again.submit({}, 'Home');
    expect([end.claims.org_id, stateOf(end)]).toEqual([home.id, 'a b&c']);
  });

  test('confirms on the organization page, and then keeps the organization through a reset', async () => {
    const { founder, organization } = await newFounder({ email_verified: false });
    expect(news(await founder.open('/list'))).toContain(en.chooseOrganization.confirmAddress);
    const general = await founder.open();
    const again = await confirm(general, founder);
    expect([heading(again), news(again)]).toEqual(['General', '']);

    const asked = await (
      await new Visitor().open(tenant.page('/forgot-password'))
    ).submit({ email: founder.email });
    const end = await asked.submit({
      code: (await nextMail(founder.email)).code,
      password: `${PASSWORD} anew`,
    });
    expect(end.claims.org_id).toBe(organization.id);
  });

  test('cannot be sent on to the app by a confirmation, which gives no token', async () => {
    const person = await newcomer(tenant, { email_verified: false });
    expect((await visit(person, '/confirm-address')).status).toBe(404);
  });
});

describe('deleting', () => {
  test('the sole member deletes an organization that a user made', async () => {
    const { founder, organization } = await newFounder();
    const list = await (await (await founder.open()).click('Delete organization')).submit();
    expect([news(list), list.$('.nothing').text()]).toEqual([
      en.organization.done.deleted,
      en.organization.none,
    ]);
    expect((await tenant.api(`/organizations/${organization.id}`)).status).toBe(404);
  });

  test('is refused once someone else has joined', async () => {
    const { founder, organization } = await newFounder();
    const asked = await founder.open('/delete');
    await addMember(tenant, organization, (await tenant.createUser()).id);
    const refused = await asked.submit();
    expect([refused.status, refused.alert]).toEqual([409, en.organization.refusals.not_deletable]);
    expect(await membersOf(tenant, organization)).toHaveLength(2);
  });

  test('is neither offered nor allowed for one that the app made', async () => {
    const admin = await newcomer(tenant);
    const { id } = await createOrganization(tenant, { created_by: admin.id });
    const general = await admin.open();
    expect(general.text).toContain(en.organization.soleMemberStays);
    expect(general.html).not.toContain('/organization/delete');
    const url = tenant.page('/organization/delete', { organization: id });
    expect((await admin.visitor.open(url, general.form())).status).toBe(409);
  });
});

describe('someone who is invited', () => {
  const accept = (page) => page.submit({}, 'Accept invitation');

  async function invited(fields = {}) {
    const [person, organization] = [
      await newcomer(tenant, fields),
      await createOrganization(tenant, { name: 'Zeta' }),
    ];
    await invite(tenant, organization, { email: person.email });
    return { person, organization, named: { organization: organization.slug } };
  }

  test('is offered the invitation when a sign-in names its organization', async () => {
    const { person, organization, named } = await invited();
    const offer = await (await visit(person, '/sign-in', { ...named, state: 'kept' })).submit();
    const end = await accept(offer);
    expect([heading(offer), end.claims.org_id, stateOf(end)]).toEqual(['Join Zeta', organization.id, 'kept']);
  });

  test('is offered it by OpenID Connect', async () => {
    const { person, organization, named } = await invited();
    const { page, redeem } = await authorize(
      await discover(tenant),
      { scope: 'openid', ...named },
      person.visitor,
    );
    expect((await redeem(await accept(page))).claims().org_id).toBe(organization.id);
  });

  test('is offered it on the organization page, and in their list', async () => {
    const { person, named } = await invited();
    expect(heading(await (await person.open('/list')).click('Zeta'))).toBe('Join Zeta');
    expect(heading(await accept(await person.open('', named)))).toBe('General');
  });

  test('is told nothing of it while unverified', async () => {
    const { person, named } = await invited({ email_verified: false });
    for (const page of [await person.open('', named), await visit(person, '/choose-organization', named)])
      expect(heading(page)).toBe(en.errors.notAMember.title);
    expect((await person.open('/list')).html).not.toContain('Zeta');
  });

  test.each([true, false])(
    'reads the role, and the inviter if they are verified (%s)',
    async (isVerified) => {
      const admin = await newMember(tenant, await createOrganization(tenant), ['admin'], {
        email_verified: isVerified,
      });
      const email = newEmail();
      await (await admin.open('/invitations')).submit({ email, role: 'admin' }, 'Send invitation');
      const mail = await nextMail(email);
      for (const { text } of [mail, await new Visitor().open(mail.link)])
        expect([text.includes('Your role: Admin.'), text.includes(admin.email)]).toEqual([true, isVerified]);
      expect(mail.subject).not.toContain(admin.email);
    },
  );

  test('is told when they have too many roles to accept', async () => {
    const [person, organization] = [await newcomer(tenant), await createOrganization(tenant)];
    const { url } = await invite(tenant, organization, { email: person.email });
    await addMember(tenant, organization, person.id, EXTRA_ROLES);
    const refused = await accept(await person.visitor.open(url));
    expect(refused.alert).toBe(en.chooseOrganization.refusals.too_many_roles);
  });
});

test('someone who is signed out comes back to the create page, and ends at the app', async () => {
  const { admin } = await newTeam(tenant);
  const signIn = await new Visitor().open(tenant.page('/create-organization', { state: 'kept' }));
  const form = await signIn.submit({ email: admin.email, password: PASSWORD });
  const end = await form.submit({ name: 'Second' });
  expect([end.claims.org_slug, stateOf(end)]).toEqual(['second', 'kept']);
});

test('a slug is shown only beside a name that another on the page has too', async () => {
  const person = await newcomer(tenant);
  for (const [name, slug] of [
    ['Twin', 'twin-a'],
    ['twin', 'twin-b'],
    ['Single', 'single'],
  ])
    await createOrganization(tenant, { name, slug, created_by: person.id });
  for (const page of [await person.open('/list'), await visit(person, '/choose-organization')])
    expect(texts(page, '.pick-name .muted').sort()).toEqual(['twin-a', 'twin-b']);
});
