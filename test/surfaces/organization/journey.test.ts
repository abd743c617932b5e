import { expect } from '@jest/globals';
import { decodeJwt } from 'jose';
import { browserTest, newTab, startApp, tokenAt } from '../../support/chromium.js';
import { nextMail } from '../../support/mail.js';
import { ADMIN_PERMISSIONS, createBusinessTenant, createOrganization } from '../../support/organizations.js';
import { PASSWORD, newEmail } from '../../support/tenant.js';

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const follow = (page, name) => page.getByRole('link', { name }).first().click();

async function enterPassword(page, email) {
  await page.locator('[name=email]').fill(email);
  await page.locator('[name=password]').fill(PASSWORD);
  await page.locator('[name=password]').press('Enter');
}

browserTest('sign up, create, invite, accept in another browser, change the role, and remove', async () => {
  const app = await startApp();
  const tenant = await createBusinessTenant({
    settings: { organizations: 'required' },
    roles: { admin: [...ADMIN_PERMISSIONS, 'invoices:read'], member: [], billing: ['invoices:read'] },
  });
  const page = (path) => tenant.page(path, { redirect_uri: `${app}/cb` });
  const verified = async (token) => (await tenant.verify(token)).json.data.organization;
  const refresh = (refresh_token) => tenant.client('/sessions/refresh', { refresh_token });
  const [founder, guest] = [await newTab({ javaScriptEnabled: false }), await newTab()];

  await founder.goto(page('/sign-up'));
  await enterPassword(founder, newEmail());
  await founder
    .getByLabel('Organization name')
    .or(founder.getByRole('link', { name: 'Create' }))
    .first()
    .click();
  await founder.getByLabel('Organization name').fill('Tall Trees');
  await press(founder, 'Create organization');
  const founderToken = await tokenAt(founder, app);
  const { org_id: id, ...claims } = decodeJwt(founderToken);
  const permissions = [...ADMIN_PERMISSIONS, 'invoices:read'];
  expect(claims).toMatchObject({
    org_slug: 'tall-trees',
    org_roles: ['admin'],
    org_permissions: permissions,
  });
  const standing = { id, slug: 'tall-trees', status: 'active' };
  expect(await verified(founderToken)).toEqual({ ...standing, roles: ['admin'], permissions });

  const email = newEmail();
  await founder.goto(page('/organization'));
  await follow(founder, 'Invitations');
  await founder.locator('[name=email]').fill(email);
  await press(founder, 'Send invitation');

  await guest.goto((await nextMail(email)).link);
  await follow(guest, 'Create an account');
  expect(await guest.locator('[name=email]').inputValue()).toBe(email);
  await enterPassword(guest, email);
  await guest.locator('[name=code]').fill((await nextMail(email)).code);
  await guest.locator('[name=code]').press('Enter');
  await press(guest, 'Accept invitation');
  const token = await tokenAt(guest, app);
  expect(decodeJwt(token)).toMatchObject({ email, org_id: id, org_roles: ['member'], org_permissions: [] });
  expect(await verified(token)).toEqual({ ...standing, roles: ['member'], permissions: [] });
  const first = (await tenant.client('/sessions/exchange', { token })).json;

  await follow(founder, 'Members');
  await follow(founder, email);
  await founder.locator('[name="role:member"]').uncheck();
  await founder.locator('[name="role:billing"]').check();
  await press(founder, 'Save');
  await founder.getByText('Saved.').waitFor();
  expect(await verified(token)).toEqual({ ...standing, roles: ['billing'], permissions: ['invoices:read'] });
  const second = (await refresh(first.refresh_token)).json;
  expect(decodeJwt(second.access_token)).toMatchObject({
    org_roles: ['billing'],
    org_permissions: ['invoices:read'],
  });

  await follow(founder, email);
  await follow(founder, 'Remove member');
  await press(founder, 'Remove member');
  await founder.getByText('The member was removed.').waitFor();
  expect(await verified(second.access_token)).toMatchObject({
    id,
    status: 'removed',
    roles: [],
    permissions: [],
  });
  expect((await refresh(second.refresh_token)).json.access_token).toBeUndefined();
  expect((await verified(founderToken)).status).toBe('active');

  await guest.goto(page('/choose-organization'));
  await guest.getByText('You’re not in an organization yet').waitFor();
  expect([...founder.problems, ...guest.problems]).toEqual([]);
});

browserTest('two tabs of one browser hold two organizations through refreshes', async () => {
  const app = await startApp();
  const tenant = await createBusinessTenant();
  const user = await tenant.createUser({ password: PASSWORD });
  const organizations = [];
  for (const name of ['North', 'South'])
    organizations.push(await createOrganization(tenant, { name, created_by: user.id }));
  const page = (path) => tenant.page(path, { redirect_uri: `${app}/cb` });

  const north = await newTab();
  await north.goto(page('/sign-in'));
  await enterPassword(north, user.email);
  await north.getByRole('button', { name: 'North' }).waitFor();
  const south = await north.context().newPage();
  await south.goto(page('/choose-organization'));
  await south.getByRole('button', { name: 'South' }).click();
  await north.getByRole('button', { name: 'North' }).click();

  // Each tab calls Clowk itself, as a single-page app does.
  const call = (tab, path, body) =>
    tab.evaluate(
      async ([url, key, json]) => {
        const headers = { 'content-type': 'application/json', 'x-clowk-publishable-key': key };
        return (await fetch(url, { method: 'POST', headers, body: JSON.stringify(json) })).json();
      },
      [`${tenant.url}/api/v1/sessions/${path}`, tenant.publishableKey, body],
    );
  const tabs = [north, south];
  let pairs = await Promise.all(
    tabs.map(async (tab) => call(tab, 'exchange', { token: await tokenAt(tab, app) })),
  );
  expect(pairs[0].session_id).toBe(pairs[1].session_id);
  for (let round = 0; round < 3; round++) {
    pairs = await Promise.all(
      tabs.map((tab, n) => call(tab, 'refresh', { refresh_token: pairs[n].refresh_token })),
    );
    for (const [n, { access_token }] of pairs.entries()) {
      expect(decodeJwt(access_token).org_slug).toBe(organizations[n].slug);
      expect((await tenant.verify(access_token)).json.data.organization.id).toBe(organizations[n].id);
    }
  }
});
