import { beforeAll, expect, test } from '@jest/globals';
import { browserTest, newTab } from '../support/chromium.js';
import { http } from '../support/http.js';
import { addMember, createOrganization } from '../support/organizations.js';
import { PASSWORD, createTenant, shared } from '../support/tenant.js';
import { Visitor } from '../support/visitor.js';
import { acceptAs, invitedMember, signUpThrough, startExample } from './example.js';

let tenant, app;
beforeAll(async () => {
  tenant = await createTenant({
    settings: { organizations: 'optional' },
    roles: { admin: ['org:manage', 'org:members:manage'], accountant: ['billing:read'], member: [] },
  });
  app = await startExample('express', {
    CLOWK_INSTANCE_URL: tenant.url,
    CLOWK_API_URL: `${shared.url}/api/v1`,
    CLOWK_SECRET_KEY: tenant.secretKey,
  });
});

const callback = (params, cookie = '') =>
  http(`${app}/callback?${new URLSearchParams(params)}`, { headers: { cookie } });

browserTest('signs up, stays signed in, and signs out of both the app and Clowk', async () => {
  const page = await newTab();
  const token = await signUpThrough(page, app);
  expect(page.url()).toBe(`${app}/`);
  const homeWithToken = async () => (await http(app, { headers: { cookie: `app_token=${token}` } })).text;
  expect(await homeWithToken()).toContain('Signed in as');

  await page.reload();
  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.getByRole('link', { name: 'Sign in' }).waitFor();
  expect(page.url()).toBe(`${app}/`);
  expect(await tenant.sessionStatus(token)).toBe('revoked');
  expect(await homeWithToken()).not.toContain('Signed in as');
  expect(page.problems).toEqual([]);
});

test('the callback takes a token only with the state that this browser was given', async () => {
  const { token } = await tenant.signUp();
  expect((await callback({ token, state: 'theirs' })).status).toBe(400);
  expect((await callback({ token, state: 'theirs' }, 'app_state=ours')).status).toBe(400);
  expect((await callback({ token, state: 'ours' }, 'app_state=ours')).status).toBe(302);
});

test('a callback with no state starts a sign-in that has one, and keeps no token', async () => {
  const { token } = await tenant.signUp();
  for (const params of [
    { token },
    { token, state: '' },
    { token: 'nonsense' },
    { token: 'x'.repeat(9000) },
    {},
  ]) {
    const visitor = new Visitor();
    const page = await visitor.open(`${app}/callback?${new URLSearchParams(params)}`);
    expect([page.status, page.url.split('?')[0]]).toEqual([200, `${tenant.url}/sign-in`]);
    expect(await visitor.jar.getCookies(app)).toMatchObject([
      { key: 'app_state', value: new URL(page.url).searchParams.get('state') },
    ]);
  }
});

test('an invited person ends up signed in to that organization, and can manage it and switch', async () => {
  const invited = await invitedMember(tenant, `${app}/callback`);
  const home = await (await acceptAs(new Visitor(), invited)).submit({}, 'Continue as');
  expect(home.url).toBe(`${app}/`);
  expect(home.html).toContain(`Signed in as ${invited.email}<`);
  expect(home.html).toContain(`Organization: ${invited.organization.slug}<`);

  expect((await home.click('Manage organization')).text).toContain('Globex');
  const picker = await home.click('Switch organization');
  expect((await picker.submit({}, 'Initech')).html).toContain(`Organization: ${invited.earlier.slug}`);
});

test('the callback refuses a malformed token, and one of another instance', async () => {
  const foreign = await (await createTenant()).signUp();
  for (const token of ['nonsense', foreign.token]) {
    expect((await callback({ token, state: 'ours' }, 'app_state=ours')).status).toBe(400);
  }
});

test('another site cannot submit the sign-out form', async () => {
  const answer = await http(`${app}/sign-out`, {
    method: 'POST',
    headers: { origin: 'https://other.example' },
  });
  expect(answer.status).toBe(403);
});

test('a guarded route follows the member’s permissions at once', async () => {
  const { token: outsider } = await tenant.signUp();
  const user = await tenant.createUser({ password: PASSWORD });
  await addMember(tenant, await createOrganization(tenant, { slug: 'acme' }), user.id, ['accountant']);
  const { token } = await tenant.signIn(user.email);
  const open = (path, held = token) => http(app + path, { headers: { cookie: `app_token=${held}` } });
  const membership = (options) => tenant.api(`/organizations/acme/members/${user.id}`, options);

  expect(await open('/billing')).toMatchObject({
    status: 200,
    text: expect.stringContaining('Billing for acme'),
  });
  expect((await open('/billing', outsider)).status).toBe(403);
  expect((await open('/billing', '')).headers.location).toBe('/sign-in');

  await membership({ method: 'PATCH', json: { roles: ['member'] } });
  expect((await open('/billing')).status).toBe(403);
  await membership({ method: 'PATCH', json: { roles: ['accountant'] } });
  expect((await open('/billing')).status).toBe(200);
  await membership({ method: 'DELETE' });
  expect((await open('/billing')).status).toBe(403);
  expect((await open('/')).text).toContain('no longer a member');
});
