import { afterAll } from '@jest/globals';
import { createEmulator } from 'emulate';
import { freePort } from './server.js';

const PATHS = {
  google: {
    AUTHORIZE_URL: '/o/oauth2/v2/auth',
    TOKEN_URL: '/oauth2/token',
    PROFILE_URL: '/oauth2/v2/userinfo',
  },
  github: {
    AUTHORIZE_URL: '/login/oauth/authorize',
    TOKEN_URL: '/login/oauth/access_token',
    PROFILE_URL: '/user',
    EMAILS_URL: '/user/emails',
  },
  apple: { AUTHORIZE_URL: '/auth/authorize', TOKEN_URL: '/auth/token', JWKS_URL: '/auth/keys', ISSUER: '' },
  microsoft: {
    AUTHORIZE_URL: '/oauth2/v2.0/authorize',
    TOKEN_URL: '/oauth2/v2.0/token',
    JWKS_URL: '/discovery/v2.0/keys',
    ISSUER: '/{tenantid}/v2.0',
  },
};

const running = [];
afterAll(() => Promise.all(running.map((emulator) => emulator.close())));

/** Starts third-party emulators, each with the user `<service>@example.com`, and returns the settings for them. */
export async function startEmulators() {
  const env = {};
  for (const [service, paths] of Object.entries(PATHS)) {
    const port = await freePort();
    const baseUrl = `http://127.0.0.1:${port}`;
    const seed = {
      [service]: { users: [{ login: 'emulated', email: `${service}@example.com`, name: 'Emulated User' }] },
    };
    running.push(await createEmulator({ service, hostname: '127.0.0.1', port, baseUrl, seed }));
    for (const [name, path] of Object.entries(paths))
      env[`${service.toUpperCase()}_${name}`] = baseUrl + path;
  }
  return env;
}
