import { beforeAll, describe, expect, test } from '@jest/globals';
import { mailsTo, nextMail } from '../../support/mail.js';
import { throughGoogle } from '../../support/oidc.js';
import {
  addMember,
  createBusinessTenant,
  createOrganization,
  invite,
  membersOf,
} from '../../support/organizations.js';
import { CALLBACK, PASSWORD, createTenant, newEmail, newPerson, sql } from '../../support/tenant.js';
import { finishEnrolment } from '../../support/two-step.js';
import { Visitor } from '../../support/visitor.js';

const WELCOME = 'https://app.example/welcome';
const DEAD = 'This invitation doesn’t work';

const heading = (page) => page.$('h1').text();
const openLink = ({ url }, visitor = new Visitor()) => visitor.open(url);
const signUpForm = async (invitation) => (await openLink(invitation)).click('Create an account');
const accept = (page) => page.submit({}, 'Accept invitation');
const enterCode = async (page, email) => page.submit({ code: (await nextMail(email)).code });
const usersAt = (tenant, email) =>
  sql('SELECT id FROM users WHERE instance_id = $1 AND email = $2', [tenant.id, email]);

async function setUp(settings) {
  const tenant = await createBusinessTenant({ redirect_uris: [CALLBACK, WELCOME], settings });
  return { tenant, organization: await createOrganization(tenant) };
}

/** A user who is signed in, and their invitation. */
async function invitedUser({ tenant, organization }, fields = {}, invitationFields = {}) {
  const user = await tenant.createUser({ password: PASSWORD, email_verified: true, ...fields });
  const invitation = await invite(tenant, organization, { email: user.email, ...invitationFields });
  return { user, invitation, visitor: (await tenant.signIn(user.email)).visitor };
}

const places = { open: undefined, closed: undefined };
beforeAll(async () => {
  places.open = await setUp({});
  places.closed = await setUp({ signup_mode: 'closed' });
});

describe.each(['open', 'closed'])('a new user, where sign-up is %s', (mode) => {
  test('goes from the mail through a password and a code to the invitation’s redirect URI', async () => {
    const { tenant, organization } = places[mode];
    const { email } = await invite(tenant, organization, {
      send_mail: true,
      roles: ['admin'],
      redirect_uri: WELCOME,
    });
    const page = await new Visitor().open((await nextMail(email)).link);
    expect(heading(page)).toBe('Join Acme');
    const form = await page.click('Create an account');
    expect(form.$('#email').val()).toBe(email);
    const waiting = await form.submit({ password: PASSWORD });
    expect(await usersAt(tenant, email)).toEqual([]);

    const end = await accept(await enterCode(waiting, email));
    expect(end.location).toContain(`${WELCOME}?token=`);
    expect(end.claims).toMatchObject({
      email,
      email_verified: true,
      org_id: organization.id,
      org_roles: ['admin'],
    });
    expect(heading(await page.visitor.open(page.url))).toBe(DEAD);
    expect((await tenant.signIn(email)).claims.org_id).toBe(organization.id);
  });

  test('may use a provider', async () => {
    const { tenant, organization } = places[mode];
    const invitation = await invite(tenant, organization);
    const page = await throughGoogle(await signUpForm(invitation), newPerson({ email: invitation.email }));
    const end = await accept(page);
    expect([end.location, end.claims.org_id]).toEqual([expect.stringContaining(CALLBACK), organization.id]);
  });

  test('may use an emailed link alone, in another browser', async () => {
    const { tenant, organization } = await setUp({ signup_mode: mode, allow_password_signin: false });
    const invitation = await invite(tenant, organization);
    expect((await (await signUpForm(invitation)).submit()).text).toContain('We sent an email');
    const link = await new Visitor().open((await nextMail(invitation.email)).link);
    expect((await accept(await link.submit())).claims.org_id).toBe(organization.id);
  });
});

describe('an existing user', () => {
  test('signs in with the address filled in, and keeps the language that the link asked for', async () => {
    const { invitation } = await invitedUser(places.closed);
    const form = await (await openLink({ url: `${invitation.url}&ui_locales=de` })).click('Mit Ihrem Konto');
    const page = await form.submit({ password: PASSWORD });
    expect((await page.submit({}, 'Einladung annehmen')).claims.org_id).toBe(places.closed.organization.id);
  });

  test('who is signed in joins by the button, and never by opening the link', async () => {
    const { tenant, organization } = await setUp({});
    const { user, invitation, visitor } = await invitedUser({ tenant, organization });
    await openLink(invitation);
    await visitor.send(invitation.url, { method: 'HEAD' });
    const page = await openLink(invitation, visitor);
    expect(await membersOf(tenant, organization)).toEqual([]);
    await accept(page);
    expect(await membersOf(tenant, organization)).toMatchObject([{ user_id: user.id, source: 'invitation' }]);
  });

  test('proves an unverified address first, and keeps their password', async () => {
    const { tenant, organization } = places.open;
    const { user, invitation, visitor } = await invitedUser(places.open, { email_verified: false });
    const page = await openLink(invitation, visitor);
    expect((await page.submit({ intent: 'accept' })).text).toContain('Confirm your address first');
    const end = await accept(await enterCode(await page.submit({}, 'Confirm your address'), user.email));
    expect(end.claims).toMatchObject({ sub: user.id, email_verified: true, org_id: organization.id });
    expect((await tenant.signIn(user.email)).claims.sub).toBe(user.id);
  });

  test('who is signed in as someone else is told so, cannot accept, and can switch', async () => {
    const { tenant, organization } = places.open;
    const { user, invitation } = await invitedUser(places.open);
    const other = await invitedUser(places.open);
    const page = await openLink(invitation, other.visitor);
    expect(page.text).toContain('signed in with a different address');
    expect(page.text).toContain(other.user.email);

    const { form, headers } = (await openLink(other.invitation, other.visitor)).form({
      invitation: invitation.id,
    });
    for (const url of [invitation.url, other.invitation.url])
      expect((await other.visitor.open(url, { form, headers })).token).toBeUndefined();
    expect((await tenant.api(`/users/${other.user.id}/organizations`)).json).toEqual([]);

    const switched = await (await page.click('Use another account')).submit({ password: PASSWORD });
    expect((await accept(switched)).claims).toMatchObject({ sub: user.id, org_id: organization.id });
  });

  test('has one winner among parallel accepts', async () => {
    const { tenant } = places.open;
    const { user, invitation, visitor } = await invitedUser(places.open);
    const pages = [
      await openLink(invitation, visitor),
      await openLink(invitation, (await tenant.signIn(user.email)).visitor),
    ];
    const ends = await Promise.all([...pages, ...pages, ...pages].map(accept));
    expect(ends.map((end) => (end.token ? 'token' : heading(end))).sort()).toEqual([
      ...Array(5).fill(DEAD),
      'token',
    ]);
    const { json: events } = await tenant.api(`/events?query=user_id:${user.id} type:invitation.accepted`);
    expect(events).toHaveLength(1);
  });

  test('finds the invitation again after the sign-in has moved to another browser', async () => {
    const { tenant, organization } = places.closed;
    const { user, invitation } = await invitedUser({ tenant, organization });
    const waiting = await (
      await (await openLink(invitation)).click('Sign in to your')
    ).submit({}, 'Email me a code');
    const elsewhere = await new Visitor().open(waiting.url);
    expect(elsewhere.html).not.toContain(new URL(invitation.url).searchParams.get('key'));
    const page = await (await elsewhere.click('Try again')).submit({ email: user.email, password: PASSWORD });
    expect((await accept(page)).claims.org_id).toBe(organization.id);
  });
});

describe('a closed sign-up', () => {
  test('stays closed to any other address, and to an unproven one', async () => {
    const { tenant, organization } = places.closed;
    const [invitation, second] = [await invite(tenant, organization), await invite(tenant, organization)];
    const form = await signUpForm(invitation);
    const users = await tenant.count('users');
    const refused = [
      await form.submit({ email: newEmail(), password: PASSWORD }),
      await form.submit({ email: second.email, password: PASSWORD }),
      await throughGoogle(form),
      await throughGoogle(form, newPerson({ email: invitation.email, verified: false })),
      await form.visitor.open(tenant.page('/sign-up'), form.form({ password: PASSWORD })),
    ];
    expect(refused.map((page) => page.alert)).toEqual([
      ...Array(2).fill(`This invitation is for ${invitation.email}. Sign up with that address.`),
      ...Array(3).fill('This app is not taking new sign-ups.'),
    ]);
    expect(await tenant.count('users')).toBe(users);
  });

  test('closes again when the invitation is revoked before the address is proven', async () => {
    const { tenant } = places.closed;
    const invitation = await invite(tenant, null);
    const waiting = await (await signUpForm(invitation)).submit({ password: PASSWORD });
    await tenant.api(`/invitations/${invitation.id}`, { method: 'DELETE' });
    expect((await enterCode(waiting, invitation.email)).alert).toContain('not taking new sign-ups');
    expect(await usersAt(tenant, invitation.email)).toEqual([]);
  });

  test('admits an invited address without the link by a code, and shows a stranger nothing of it', async () => {
    const { tenant } = places.closed;
    const [invitation, stranger] = [await invite(tenant, null), newEmail()];
    const unknown = await tenant.askForCode(stranger);
    const waiting = await tenant.askForCode(invitation.email);
    expect(waiting.text.replace(invitation.email, stranger)).toBe(unknown.text);
    expect((await enterCode(waiting, invitation.email)).claims.email).toBe(invitation.email);
    expect(await mailsTo(stranger)).toEqual([]);
    expect(heading(await openLink(invitation))).toBe(DEAD);
  });

  test('admits an invited address without the link by a provider, and the picker then offers the organization', async () => {
    const { tenant, organization } = await setUp({ signup_mode: 'closed', organizations: 'required' });
    const { email } = await invite(tenant, organization);
    const picker = await tenant.signInWith('github', newPerson({ email }));
    expect((await picker.submit({}, 'Accept')).claims.org_id).toBe(organization.id);
  });

  test('opens for an invitation to the instance alone, with organizations off', async () => {
    const tenant = await createTenant({ app: 'Beta', settings: { signup_mode: 'closed' } });
    const invitation = await invite(tenant, null);
    const page = await enterCode(
      await (await signUpForm(invitation)).submit({ password: PASSWORD }),
      invitation.email,
    );
    expect(heading(page)).toBe('Join Beta');
    expect((await accept(page)).claims.email).toBe(invitation.email);
    expect(await tenant.count('org_invitations')).toBe(0);
  });
});

describe('an invitation does not get round', () => {
  test.each([
    ['removal', { method: 'DELETE' }, false],
    ['demotion', { method: 'PATCH', json: { roles: ['member'] } }, false],
    ['removal under another address', { method: 'DELETE' }, true],
  ])('a later %s', async (_, change, moves) => {
    const { tenant, organization } = places.open;
    const { user, invitation, visitor } = await invitedUser(places.open, {}, { roles: ['admin'] });
    await addMember(tenant, organization, user.id, ['admin']);
    if (moves) await tenant.updateUser(user.id, { email: newEmail(), email_verified: true });
    await tenant.api(`/organizations/${organization.id}/members/${user.id}`, change);
    expect(heading(await openLink(invitation, visitor))).toBe(DEAD);
  });

  test.each(['the instance', 'an organization'])('a closed sign-up twice, when it is to %s', async (to) => {
    const { tenant, organization } = places.closed;
    const invitation = await invite(tenant, to === 'the instance' ? null : organization);
    const { email } = invitation;
    await throughGoogle(await signUpForm(invitation), newPerson({ email }));
    const [{ id }] = await usersAt(tenant, email);
    await tenant.updateUser(id, { email: newEmail(), email_verified: true });
    expect((await throughGoogle(await signUpForm(invitation), newPerson({ email }))).alert).toContain(
      'not taking',
    );
    expect(await usersAt(tenant, email)).toEqual([]);
  });

  test('organizations being turned off, when a member sent it', async () => {
    const { tenant, organization } = await setUp({});
    const sender = await tenant.createUser();
    await addMember(tenant, organization, sender.id, ['admin']);
    const invitation = await invite(tenant, organization);
    await sql('UPDATE org_invitations SET invited_by = $1 WHERE id = $2', [sender.id, invitation.id]);
    expect(heading(await openLink(invitation))).toBe('Join Acme');
    await tenant.change({ settings: { organizations: 'off' } });
    expect(heading(await openLink(invitation))).toBe(DEAD);
  });

  test('a required organization', async () => {
    const { tenant } = await setUp({ organizations: 'required' });
    const { invitation, visitor } = await invitedUser({ tenant, organization: null });
    expect(heading(await accept(await openLink(invitation, visitor)))).toBe(
      'You’re not in an organization yet',
    );
  });

  test('a required second step', async () => {
    const { tenant, organization } = await setUp({ signup_mode: 'closed', mfa: 'required' });
    const invitation = await invite(tenant, organization);
    const step = await throughGoogle(await signUpForm(invitation), newPerson({ email: invitation.email }));
    expect((await openLink(invitation, step.visitor)).text).not.toContain('Accept invitation');
    const end = await accept(await (await finishEnrolment(step)).saved.submit());
    expect(end.claims).toMatchObject({ org_id: organization.id, amr: ['fed', 'otp', 'mfa'] });
  });

  test('allowed_email_domains', async () => {
    const { tenant, organization } = await setUp({ signup_mode: 'closed' });
    const { email } = await invite(tenant, organization);
    await tenant.change({ settings: { allowed_email_domains: ['corp.example'] } });
    expect((await tenant.signInWith('google', newPerson({ email }))).alert).toContain('certain domains');
    expect(await tenant.count('users')).toBe(0);
  });

  test('a block', async () => {
    const { tenant } = places.open;
    const { user, invitation, visitor } = await invitedUser(places.open);
    const page = await openLink(invitation, visitor);
    await tenant.updateUser(user.id, { status: 'blocked' });
    const form = await (await accept(page)).click('Sign in to your');
    expect((await form.submit({ password: PASSWORD })).alert).toContain('blocked');
    expect((await tenant.api(`/users/${user.id}/organizations`)).json).toEqual([]);
  });

  test('the list of redirect URIs', async () => {
    const { tenant, organization } = await setUp({});
    const first = await invitedUser({ tenant, organization }, {}, { redirect_uri: WELCOME });
    const second = await invitedUser({ tenant, organization }, {}, { redirect_uri: WELCOME });
    await tenant.change({ redirect_uris: [CALLBACK] });
    const page = await openLink(
      { url: `${first.invitation.url}&redirect_uri=https://other.example/` },
      first.visitor,
    );
    expect((await accept(page)).location).toContain(`${CALLBACK}?token=`);
    await tenant.change({ redirect_uris: [] });
    expect((await accept(await openLink(second.invitation, second.visitor))).url).toContain(
      '/playground?token=',
    );
  });
});

test('with no redirect URI at all, accepting ends at the account page', async () => {
  const tenant = await createBusinessTenant({ environment: 'production', redirect_uris: [] });
  const organization = await createOrganization(tenant);
  const { email } = await tenant.createUser({ password: PASSWORD, email_verified: true });
  const form = await (await openLink(await invite(tenant, organization, { email }))).click('Sign in to your');
  expect(heading(await accept(await form.submit({ password: PASSWORD })))).toBe('Your account');
  expect(await membersOf(tenant, organization)).toHaveLength(1);
});

test('a link that has expired, is cut short or is another instance’s is dead, and opens no sign-up', async () => {
  const { tenant, organization } = places.closed;
  const [expired, live] = [await invite(tenant, organization), await invite(tenant, organization)];
  const form = await signUpForm(expired);
  await sql('UPDATE org_invitations SET expires_at = now() WHERE instance_id = $1 AND id = $2', [
    tenant.id,
    expired.id,
  ]);
  for (const url of [
    expired.url,
    live.url.slice(0, -1),
    live.url.replace(tenant.url, places.open.tenant.url),
    `${tenant.url}/invitation?key=%00`,
    `${tenant.url}/invitation`,
  ]) {
    const page = await openLink({ url });
    expect([page.status, heading(page)]).toEqual([400, DEAD]);
  }
  expect((await form.submit({ password: PASSWORD })).alert).toContain('not taking new sign-ups');
});
