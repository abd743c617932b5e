import { expect } from '@jest/globals';
import { appEnv } from '../clients/support.js';
import { browserTest, newTab } from '../support/chromium.js';
import { createBusinessTenant } from '../support/organizations.js';
import { unique } from '../support/tenant.js';
import { acceptIn, invitedMember, startExample } from './example.js';

browserTest('an invitation that ends at /invited signs in to its organization through Auth.js', async () => {
  const tenant = await createBusinessTenant();
  const app = await startExample('authjs', { ...appEnv(tenant), AUTH_SECRET: unique('secret') });
  await tenant.change({ redirect_uris: [`${app}/invited`, `${app}/auth/callback/clowk`] });
  const invited = await invitedMember(tenant, undefined);
  const page = await newTab();
  const authorize = page.waitForRequest(/\/oauth\/authorize\?/);
  await acceptIn(page, invited);
  await page.getByText(`Signed in as ${invited.email}`).waitFor();
  expect(new URL((await authorize).url()).searchParams.get('organization')).toBe(invited.organization.id);
  expect(page.url()).toBe(`${app}/`);
});
