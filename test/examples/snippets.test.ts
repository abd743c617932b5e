import { beforeAll, describe, expect, test } from '@jest/globals';
import { decodeJwt, decodeProtectedHeader } from 'jose';
import { startApp } from '../support/chromium.js';
import { http } from '../support/http.js';
import { createTenant, newEmail } from '../support/tenant.js';
import { LIBRARIES, isInstalled, runSnippet } from './snippets.js';

const missing = LIBRARIES.filter((library) => !isInstalled(library));
if (missing.length > 0) {
  const advice = `On Debian: apt-get install ${missing.map(({ packages }) => packages).join(' ')}`;
  const names = missing.map(({ name }) => name).join(', ');
  if (process.env.REQUIRE_PEERS)
    throw new Error(`REQUIRE_PEERS is set, but these were not found: ${names}. ${advice}`);
  console.warn(`Not found, so their tests are SKIPPED: ${names}. ${advice}`);
}

function withOtherSubject(token) {
  const [header, , signature] = token.split('.');
  const payload = Buffer.from(JSON.stringify({ ...decodeJwt(token), sub: 'somebody-else' }));
  return [header, payload.toString('base64url'), signature].join('.');
}

/** The instance's own JWKS on an IP address, since these runtimes do not always resolve `*.localhost`. */
async function mirrorKeys(tenant) {
  const { text } = await http(`${tenant.url}/.well-known/jwks.json`);
  return startApp(
    (url, response) =>
      url.pathname === '/.well-known/jwks.json' &&
      response.writeHead(200, { 'content-type': 'application/json' }).end(text),
  );
}

describe.each(['HS256', 'RS256'])('the %s snippets in docs/sdks.md', (algorithm) => {
  let env, token, foreignToken;
  beforeAll(async () => {
    const entry = { settings: { token_algorithm: algorithm } };
    const tenant = await createTenant(entry);
    ({ token } = await tenant.signUp(newEmail(), { name: 'Tést 用户 🙂' }));
    ({ token: foreignToken } = await (await createTenant(entry)).signUp());
    expect(decodeProtectedHeader(token).alg).toBe(algorithm);
    env =
      algorithm === 'HS256'
        ? { CLOWK_SECRET_KEY: tenant.secretKey }
        : { CLOWK_PUBLISHABLE_KEY: tenant.publishableKey, CLOWK_INSTANCE_URL: await mirrorKeys(tenant) };
  });

  for (const library of LIBRARIES) {
    const libraryTest = missing.includes(library) ? test.skip : test;
    libraryTest(`${library.name} accepts a real token, and refuses a tampered or foreign one`, async () => {
      const tokens = [token, withOtherSubject(token), foreignToken];
      expect(await runSnippet(library, algorithm, env, tokens)).toEqual([
        decodeJwt(token).sub,
        library.refusal,
        expect.stringMatching(/^JW|Error$/),
      ]);
    });
  }
});
