import { spawnSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { decodeJwt } from 'jose';
import { browserTest, newTab } from '../support/chromium.js';
import { PASSWORD, newEmail, shared } from '../support/tenant.js';
import { Visitor } from '../support/visitor.js';
import { acceptAs, acceptIn, continueIn, invitedMember } from './example.js';
import {
  ROUTE_HANDLER_HOST,
  copySnippets,
  run,
  runInitializer,
  startNodeApp,
  startReactApp,
  workspaceWithViewer,
} from './snippets-dashboard.js';
import { snippetUnder } from './snippets.js';

const testWith = (program) =>
  process.env.REQUIRE_PEERS || spawnSync(program, ['--version']).status === 0 ? test : test.skip;
const [rubyTest, curlTest] = [testWith('/usr/bin/ruby'), testWith('curl')];

let workspace, viewer;
beforeAll(async () => {
  ({ workspace, viewer } = await workspaceWithViewer());
});

describe.each(['token', 'sign-in-jwt'])('the dashboard’s snippets, with token_param %s', (param) => {
  const email = newEmail();
  let tenant, snippets, userId;
  beforeAll(async () => {
    tenant = await workspace.createTenant({ settings: { token_param: param, organizations: 'optional' } });
    userId = (await tenant.createUser({ email, password: PASSWORD })).id;
    snippets = await copySnippets(viewer, tenant);
  });

  /** Signs in from an app's link, and returns the callback URL, not yet opened. */
  async function callbackFrom(link, visitor) {
    const { origin } = new URL(link);
    const page = await visitor.open(link);
    visitor.follows = (url) => url.origin !== origin;
    return new URL((await page.submit({ email, password: PASSWORD })).location);
  }

  test('are all tested here, hold no secret key, and name each variable that they read', () => {
    expect(Object.keys(snippets)).toEqual(['Rails', 'Express', 'Next.js', 'React', 'curl']);
    expect(Object.values(snippets).join()).not.toContain(tenant.secretKey);
    for (const name of ['Rails', 'Express', 'Next.js'])
      expect(snippets[name].split('\n')[0]).toContain('CLOWK_SECRET_KEY');
  });

  test.each([
    ['Express', '/login', ''],
    ['Next.js', '/auth', ROUTE_HANDLER_HOST],
  ])(
    '%s signs a person in once, only in the browser that began, and after an invitation',
    async (name, path, host) => {
      const app = await startNodeApp(snippets[name] + host, tenant.secretKey);
      const visitor = new Visitor();
      const callback = await callbackFrom(app + path, visitor);
      const token = callback.searchParams.get(param);
      const statusWith = async (changes, browser = visitor) => {
        const query = new URLSearchParams({ ...Object.fromEntries(callback.searchParams), ...changes });
        return (await browser.send(`${app}${callback.pathname}?${query}`)).status;
      };
      expect(await statusWith({}, new Visitor())).toBe(400);
      const stranger = new Visitor();
      expect(await statusWith({ state: '' }, stranger)).toBe(302);
      expect(await stranger.jar.getCookies(app)).toMatchObject([{ key: 'clowk_state' }]);
      expect(await statusWith({ state: 'other' })).toBe(400);
      expect(await statusWith({ [param]: `${token}x` })).toBe(401);

      expect((await visitor.send(callback.href)).location).toBe(`${app}/`);
      expect(await visitor.jar.getCookies(app)).toMatchObject([
        { key: 'clowk_token', value: token, httpOnly: true },
      ]);
      expect(await statusWith({})).toBe(400);

      const invited = await invitedMember(tenant, app + callback.pathname);
      const guest = new Visitor();
      const prompt = await acceptAs(guest, invited);
      await prompt.submit({}, 'Continue as');
      const kept = (await guest.jar.getCookies(app)).find(({ key }) => key === 'clowk_token');
      expect(decodeJwt(kept.value)).toMatchObject({ email: invited.email, org_id: invited.organization.id });

      if (name !== 'Express') return;
      expect((await visitor.send(app)).html).toBe(`Signed in as ${email}`);
      await tenant.api(`/users/${userId}/sessions`, { method: 'DELETE' });
      expect((await visitor.send(app)).link('Sign in')).toBe(`${app}/login`);
    },
  );

  browserTest(
    'React signs a person in, resumes after a reload, sees a revocation, and follows an invitation',
    async () => {
      const app = await startReactApp(snippets.React);
      const page = await newTab();
      const foreign = new URL((await tenant.signIn(email)).location).searchParams.get(param);
      await page.goto(`${app}/?${param}=${foreign}&state=theirs`);
      await page.getByRole('button', { name: 'Sign in' }).waitFor();
      await page.goto(`${app}/?${param}=${foreign}`, { waitUntil: 'commit' });
      await page.getByLabel('Email address').fill(email);
      await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
      await page.keyboard.press('Enter');
      await page.getByText('Signed in.').waitFor();
      expect(page.url()).toBe(`${app}/`);
      expect(await tenant.count('refresh_tokens')).toBe(1);

      await page.reload();
      await page.getByText('Signed in.').waitFor();
      await tenant.api(`/users/${userId}/sessions`, { method: 'DELETE' });
      await page.reload();
      await page.waitForFunction('localStorage.length === 0');
      expect(await page.locator('main').innerText()).toBe('Sign in');
      await page.getByRole('button', { name: 'Sign in' }).click();
      await page.getByLabel('Email address').waitFor();

      const invited = await invitedMember(tenant, `${app}/`);
      await acceptIn(page, invited);
      expect((await continueIn(page, param)).org_id).toBe(invited.organization.id);
      await page.getByText('Signed in.').waitFor();
      expect(page.problems).toEqual([]);
    },
  );

  curlTest('curl verifies a token', async () => {
    const token = new URL((await tenant.signIn(email)).location).searchParams.get(param);
    const env = { PATH: process.env.PATH, CLOWK_SECRET_KEY: tenant.secretKey };
    const { stdout } = await run('sh', ['-c', snippets.curl.replace('TOKEN', token)], { env });
    expect(JSON.parse(stdout)).toMatchObject({ id: userId, data: { session: { status: 'active' } } });
  });

  rubyTest.each([
    ['0.1.0', true, false],
    ['0.2.0', false, false],
    ['0.4.1', true, true],
    ['0.11.0', true, true],
  ])('Rails gives gem %s only what it can use', async (version, takesApi, takesKey) => {
    expect(await runInitializer(snippets.Rails, version, { CLOWK_SECRET_KEY: 'sk' })).toEqual({
      secret_key: 'sk',
      subdomain_url: tenant.url,
      token_param: param,
      api_base_url: takesApi ? `${shared.url}/api/v1` : undefined,
      publishable_key: takesKey ? tenant.publishableKey : undefined,
      mounted: '/clowk',
    });
  });
});

rubyTest.each([
  ['0.1.0', true, false],
  ['0.2.0', false, false],
  ['0.4.0', true, false],
  ['0.4.1', true, true],
  ['0.11.0', true, true],
])(
  'the Rails snippet in docs/sdks.md gives gem %s only what it can use',
  async (version, takesApi, takesKey) => {
    const env = { CLOWK_SECRET_KEY: 'sk', CLOWK_PUBLISHABLE_KEY: 'pk' };
    expect(await runInitializer(snippetUnder('Rails'), version, env)).toEqual({
      secret_key: 'sk',
      subdomain_url: 'https://acme.auth.example.com',
      api_base_url: takesApi ? 'https://acme.auth.example.com/api/v1' : undefined,
      publishable_key: takesKey ? 'pk' : undefined,
      mounted: '/clowk',
    });
  },
);
