import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@jest/globals';
import { decodeJwt } from 'jose';
import { browserTest, newTab, startApp } from '../support/chromium.js';
import { postToken, userInfo } from '../support/oidc.js';
import { addMember, createOrganization } from '../support/organizations.js';
import { ROOT } from '../support/server.js';
import { PASSWORD } from '../support/tenant.js';
import { instanceOnLocalhost, newUser } from './support.js';

const BUNDLE = readFileSync(join(ROOT, 'node_modules/oidc-client-ts/dist/browser/oidc-client-ts.min.js'));
const API = 'https://api.example.com';

/** Every page of the app. A test chooses the settings, and `done` is the outcome of the callback. */
const PAGE = `<!doctype html><title>App</title><script src="/bundle.js"></script><script>
  var manager = new oidc.UserManager(settings);
  var done = location.pathname === '/callback' ? manager.signinCallback() : null;
</script>`;

/** A frame gets Clowk's cookie only on the same site, so the app and the issuer are both on `localhost`. */
async function setUp() {
  const address = await startApp(({ pathname }, response) => {
    const [type, body] = pathname === '/bundle.js' ? ['text/javascript', BUNDLE] : ['text/html', PAGE];
    return response.writeHead(200, { 'content-type': `${type}; charset=utf-8` }).end(body);
  });
  const [app, tenant] = [address.replace('127.0.0.1', 'localhost'), await instanceOnLocalhost()];
  const client = {
    client_id: 'spa',
    token_endpoint_auth_method: 'none',
    first_party: true,
    redirect_uris: [`${app}/callback`],
    post_logout_redirect_uris: [`${app}/bye`],
  };
  await tenant.change({
    apis: [{ audience: API, scopes: ['orders:read'] }],
    oauth_clients: [client],
    settings: { organizations: 'optional' },
  });
  return { app, tenant };
}

let world;

/** A user who is in several organizations picks the first. */
async function signIn(more = {}, organizations = []) {
  const { app, tenant } = await (world ??= setUp());
  const [user, page] = [await newUser(tenant), await newTab()];
  for (const name of organizations)
    await addMember(tenant, await createOrganization(tenant, { name }), user.id);
  const settings = {
    authority: tenant.url,
    client_id: 'spa',
    redirect_uri: `${app}/callback`,
    post_logout_redirect_uri: `${app}/bye`,
    ...more,
  };
  await page.addInitScript(`globalThis.settings = ${JSON.stringify(settings)}`);
  await page.goto(app);
  await page.evaluate('void manager.signinRedirect()');
  await page.getByLabel('Email address').fill(user.email);
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await page.keyboard.press('Enter');
  if (organizations.length > 1) await page.getByRole('button', { name: organizations[0] }).click();
  await page.waitForURL(`${app}/callback?*`);

  async function signOut() {
    await page.evaluate('void manager.signoutRedirect()');
    await page.waitForURL(`${app}/bye`);
  }
  return { tenant, user, page, signOut, first: await page.evaluate('done') };
}

const BY_FRAME = 'manager.signinSilent({ forceIframeAuth: true })';

browserTest('oidc-client-ts signs in, renews by refresh token and by frame, and signs out', async () => {
  const { tenant, user, page, signOut, first } = await signIn();
  expect([first.profile.sub, first.scope]).toEqual([user.id, 'openid']);

  const refreshing = page.waitForRequest((request) => request.postData()?.includes(first.refresh_token));
  const renewed = await page.evaluate('manager.signinSilent()');
  expect((await refreshing).postDataJSON().grant_type).toBe('refresh_token');

  const framing = page.waitForRequest(/prompt=none/);
  const framed = await page.evaluate(BY_FRAME);
  expect((await framing).frame()).not.toBe(page.mainFrame());
  expect(new Set([first, renewed, framed].map((each) => each.access_token)).size).toBe(3);
  expect((await userInfo(tenant, framed.access_token)).json.sub).toBe(user.id);

  await signOut();
  expect(await page.evaluate(`${BY_FRAME}.catch(({ error }) => error)`)).toBe('login_required');
  expect((await userInfo(tenant, framed.access_token)).status).toBe(401);
});

browserTest.each([
  ['an opaque token', {}, undefined],
  ['an API’s token, by resource', { resource: API }, API],
  ['an API’s token, by audience', { extraQueryParams: { audience: API } }, API],
])('with %s, it loads UserInfo, renews, and revokes at sign-out', async (_name, naming, audience) => {
  const { tenant, user, page, signOut, first } = await signIn({
    scope: `openid profile email${audience ? ' orders:read' : ''}`,
    loadUserInfo: true,
    revokeTokensOnSignout: true,
    ...naming,
  });
  expect(first.profile).toMatchObject({ sub: user.id, email: user.email, name: user.name });

  await tenant.updateUser(user.id, { name: 'Ada King' });
  const loading = page.waitForResponse(`${tenant.url}/api/v1/users`);
  const renewed = await page.evaluate('manager.signinSilent()');
  expect([(await loading).status(), renewed.profile.name]).toEqual([200, 'Ada King']);
  expect(decodeJwt(renewed.id_token).name).toBe('Ada King');
  for (const { access_token } of audience ? [first, renewed] : [])
    expect(decodeJwt(access_token)).toMatchObject({ aud: audience, scope: 'orders:read', email: user.email });

  // The tokens are tried before the logout arrives, since that would end them too.
  let afterRevoking;
  await page.route(`${tenant.url}/oauth/logout?*`, async (route) => {
    const form = { grant_type: 'refresh_token', client_id: 'spa', refresh_token: renewed.refresh_token };
    afterRevoking = [
      (await userInfo(tenant, renewed.access_token)).status,
      (await postToken(tenant, form, {})).json.error,
    ];
    await route.continue();
  });
  await signOut();
  expect(afterRevoking).toEqual([401, 'invalid_grant']);
  expect([await page.evaluate('manager.getUser()'), page.problems]).toEqual([null, []]);
});

browserTest(
  'oidc-client-ts goes through the picker, and switches by refresh token and by frame',
  async () => {
    const { page, first } = await signIn({}, ['Acme', 'Globex']);
    const refreshed = await page.evaluate(
      `manager.signinSilent({ extraTokenParams: { organization: 'globex' } })`,
    );
    const framed = await page.evaluate(
      `manager.signinSilent({ forceIframeAuth: true, extraQueryParams: { organization: 'acme' } })`,
    );
    expect([first, refreshed, framed].map(({ profile }) => profile.org_slug)).toEqual([
      'acme',
      'globex',
      'acme',
    ]);
  },
);
