import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename, dirname, join } from 'node:path';
import { afterAll } from '@jest/globals';
import { decodeJwt } from 'jose';
import { addMember, createOrganization, invite } from '../support/organizations.js';
import { ROOT, freePort, endProcess } from '../support/server.js';
import { PASSWORD, newEmail } from '../support/tenant.js';

const running = [];
afterAll(() => Promise.all(running.map((child) => endProcess(child))));

/** Runs an example as its `npm start` does, and returns its URL. */
export const startExample = (name, env) => startScript(`examples/${name}/server.js`, env);

/** Runs an app that listens on `PORT` and then prints a line, and returns its URL. */
export async function startScript(path, env) {
  const port = await freePort();
  const child = spawn(process.execPath, [basename(path)], {
    cwd: join(ROOT, dirname(path)),
    env: { PORT: String(port), ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  running.push(child);
  await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
  if (child.exitCode !== null) throw new Error(`${path} exited with ${child.exitCode}`);
  return `http://localhost:${port}`;
}

/** A verified user who is already in one organization, and their invitation to another. */
export async function invitedMember(tenant, redirect_uri) {
  const { id, email } = await tenant.createUser({ password: PASSWORD, email_verified: true });
  const earlier = await createOrganization(tenant, { name: 'Initech' });
  await addMember(tenant, earlier, id);
  const organization = await createOrganization(tenant, { name: 'Globex' });
  const { url } = await invite(tenant, organization, { email, redirect_uri });
  return { email, earlier, organization, url };
}

/** Opens an invitation's link, signs in and accepts. Returns the page where the redirects end. */
export async function acceptAs(visitor, { url }) {
  const form = await (await visitor.open(url)).click('Sign in');
  return (await form.submit({ password: PASSWORD })).submit({}, 'Accept invitation');
}

/** The same in a browser. */
export async function acceptIn(page, { url }) {
  await page.goto(url);
  await page.getByRole('link', { name: 'Sign in' }).click();
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Accept invitation' }).click();
}

/** Presses "Continue as", and returns the claims of the token that goes to the app. */
export async function continueIn(page, param = 'token') {
  const button = page.getByRole('button', { name: 'Continue as' });
  await button.waitFor();
  const callback = page.waitForRequest((request) => new URL(request.url()).searchParams.has(param));
  await button.click();
  return decodeJwt(new URL((await callback).url()).searchParams.get(param));
}

/** From the example's first page, through the hosted sign-up and back. Returns the token of the redirect. */
export async function signUpThrough(page, app) {
  const email = newEmail();
  await page.goto(app);
  await page.getByText('Sign in', { exact: true }).click();
  await page.getByRole('link', { name: 'Sign up' }).click();
  await page.waitForURL(/\/sign-up/);
  await page.getByLabel('Email address').fill(email);
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  const callback = page.waitForRequest((request) => new URL(request.url()).searchParams.has('token'));
  await page.keyboard.press('Enter');
  await page.getByText(`Signed in as ${email}`).waitFor();
  return new URL((await callback).url()).searchParams.get('token');
}
