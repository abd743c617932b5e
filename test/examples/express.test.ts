import { beforeAll, expect, test } from '@jest/globals';
import { browserTest, newTab } from '../support/chromium.js';
import { http } from '../support/http.js';
import { addMember, createOrganization } from '../support/organizations.js';
import { PASSWORD, createTenant, shared } from '../support/tenant.js';
import { signUpThrough, startExample } from './example.js';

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
  expect((await callback({ token })).status).toBe(400);
  expect((await callback({ token, state: '' }, 'app_state=')).status).toBe(400);
  expect((await callback({ token, state: 'theirs' }, 'app_state=ours')).status).toBe(400);
  expect((await callback({ token, state: 'ours' }, 'app_state=ours')).status).toBe(302);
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
