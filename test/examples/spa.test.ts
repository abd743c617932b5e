import { beforeAll, expect } from '@jest/globals';
import { browserTest, newTab } from '../support/chromium.js';
import { eventually, http } from '../support/http.js';
import { createTenant } from '../support/tenant.js';
import { acceptIn, continueIn, invitedMember, signUpThrough, startExample } from './example.js';

let tenant, app;
beforeAll(async () => {
  tenant = await createTenant({ settings: { organizations: 'optional' } });
  app = await startExample('spa', {
    CLOWK_INSTANCE_URL: tenant.url,
    CLOWK_PUBLISHABLE_KEY: tenant.publishableKey,
  });
});

const refreshToken = (page) => page.evaluate('localStorage.getItem("clowk_refresh_token")');
const accessToken = (page) => page.evaluate('import("/session.js").then((session) => session.accessToken)');

browserTest('exchanges, refreshes, resumes after a reload, and revokes', async () => {
  const page = await newTab();
  await signUpThrough(page, app);
  expect(page.url()).toBe(`${app}/`);
  const first = await refreshToken(page);
  expect(first).toMatch(/^clk_rt_/);

  await page.getByRole('button', { name: 'Refresh' }).click();
  await eventually(async () => expect(await refreshToken(page)).not.toBe(first));

  await page.reload();
  await page.getByText('Signed in as').waitFor();
  const token = await accessToken(page);
  expect(await tenant.sessionStatus(token)).toBe('active');

  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.getByText('Signed out.').waitFor();
  expect(await tenant.sessionStatus(token)).toBe('revoked');
  expect(await refreshToken(page)).toBeNull();
  expect(page.problems).toEqual([]);
});

browserTest('keeps the session through an outage, and drops it once it is revoked elsewhere', async () => {
  const page = await newTab();
  await signUpThrough(page, app);
  const kept = await refreshToken(page);

  await page.context().setOffline(true);
  await page.getByRole('button', { name: 'Refresh' }).click();
  await page.getByRole('alert').getByText('Failed to fetch').waitFor();
  expect(await refreshToken(page)).toBe(kept);
  await page.context().setOffline(false);

  await http(`${tenant.url}/api/v1/sessions/revoke`, {
    headers: { 'x-clowk-publishable-key': tenant.publishableKey },
    json: { refresh_token: kept },
  });
  await page.getByRole('button', { name: 'Refresh' }).click();
  await page.getByText('Signed out.').waitFor();
  expect(await refreshToken(page)).toBeNull();
});

browserTest(
  'answers a token with no state by a new sign-in, in the organization of an invitation',
  async () => {
    const page = await newTab();
    for (const token of [(await tenant.signUp()).token, 'nonsense']) {
      await page.goto(`${app}/?token=${token}`, { waitUntil: 'commit' });
      await page.getByLabel('Email address').waitFor();
    }
    const invited = await invitedMember(tenant, `${app}/`);
    await acceptIn(page, invited);
    expect((await continueIn(page)).org_id).toBe(invited.organization.id);
    await page.getByText(`Signed in as ${invited.email}`).waitFor();
  },
);

browserTest('refuses a sign-in that this tab did not start', async () => {
  const { token } = await tenant.signUp();
  const page = await newTab();
  await page.goto(`${app}/?${new URLSearchParams({ token, state: 'theirs' })}`);
  await page.getByText('This sign-in did not start here.').waitFor();
  expect(page.url()).toBe(`${app}/`);
  expect(await refreshToken(page)).toBeNull();
});
