// Records the fixture of this version: `npm run record:stored-data`. It needs pg_dump, and a TEST_DATABASE_URL on
// PostgreSQL 15, whose dumps every supported version restores. Never change the fixture of a released version.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { Member } from '../support/dashboard.js';
import { eventually, http } from '../support/http.js';
import { authorize, discover, throughGoogle } from '../support/oidc.js';
import { ROOT } from '../support/server.js';
import {
  CALLBACK,
  PASSWORD,
  createTenant,
  custom,
  newPerson,
  ownServer,
  shared,
  sql,
} from '../support/tenant.js';
import { enrol } from '../support/two-step.js';
import { startReceiver } from './webhook-receiver.js';

const OAUTH_CLIENT = { client_id: 'partner', client_secret: 'the-partner-secret-of-the-stored-data-fixture' };
const WEBHOOK_SECRET = `whsec_${btoa('the stored-data fixture, webhook')}`;

/** A session's end also follows from its start, so all of its times move. What is short-lived is left out. */
const OUTLAST_THE_CLOCK = `
  UPDATE sessions SET
    logged_in_at = logged_in_at + interval '500 years', last_signin_at = last_signin_at + interval '500 years',
    last_activity_at = last_activity_at + interval '500 years', expires_at = expires_at + interval '500 years';
  UPDATE events SET created_at = created_at + interval '500 years';
  UPDATE deliveries SET created_at = created_at + interval '500 years';
  TRUNCATE provider_attempts, email_challenges, spent_challenges, rate_limits, oauth_artifacts, invitations,
    local_mail`;

test('record the stored-data fixture', async () => {
  const [{ server_version }] = await sql('SHOW server_version', [], shared);
  expect(server_version).toMatch(/^15\./);

  const server = await ownServer({ SMTP_URL: '' });
  const facts = await runFlows(server);
  await eventually(async () =>
    expect(await sql('SELECT id FROM deliveries WHERE due_at IS NOT NULL', [], server)).toEqual([]),
  );
  await server.stop();
  await sql(OUTLAST_THE_CLOCK, [], server);

  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const fixture = join(ROOT, 'test/compatibility/fixtures', version);
  writeFileSync(`${fixture}.sql`, dump(server.env.DATABASE_URL));
  writeFileSync(`${fixture}.json`, `${JSON.stringify(facts, null, 2)}\n`);
});

/** Returns what the people and apps involved would still hold afterwards. */
async function runFlows(server) {
  const owner = await Member.join(server);
  const tenant = await createTenant(
    {
      app: 'Acme',
      subdomain: 'acme',
      settings: { token_lifetime_seconds: 600 },
      providers: { google: {}, github: custom('acme-github') },
      oauth_clients: [{ ...OAUTH_CLIENT, client_name: 'Partner', redirect_uris: [CALLBACK] }],
      webhooks: [{ url: (await startReceiver()).url, secret: WEBHOOK_SECRET, events: ['user.created'] }],
    },
    server,
  );

  const byPassword = await tenant.signUp('password@example.com');
  const exchanged = await tenant.client('/sessions/exchange', { token: byPassword.token });
  const refreshed = await tenant.client('/sessions/refresh', { refresh_token: exchanged.json.refresh_token });

  const byTwoSteps = await tenant.signInWith('google', newPerson({ id: '1', email: 'two-step@example.com' }));
  const { secret, recoveryCodes } = await enrol(tenant, byTwoSteps.visitor);

  const byProvider = await tenant.signInWith('google', newPerson({ id: '2', email: 'google@example.com' }));
  const { page } = await authorize(await discover(tenant, OAUTH_CLIENT.client_id));
  await (await throughGoogle(page, newPerson({ id: '2', email: 'google@example.com' }))).submit({}, 'Allow');

  const [{ kid, n, e }] = (await http(`${tenant.url}/.well-known/jwks.json`)).json.keys;
  return {
    masterKey: server.env.CLOWK_MASTER_KEY,
    instance: { id: tenant.id, secret_key: tenant.secretKey, publishable_key: tenant.publishableKey },
    signingKey: { kty: 'RSA', kid, n, e },
    passwordUser: { id: byPassword.claims.sub, email: byPassword.claims.email, password: PASSWORD },
    session: {
      id: byPassword.claims.session_id,
      cookies: await byPassword.visitor.jar.getCookieString(tenant.url),
      refreshToken: refreshed.json.refresh_token,
    },
    twoStepUser: { id: byTwoSteps.claims.sub, googleId: '1', secret, recoveryCode: recoveryCodes[0] },
    providerUser: { id: byProvider.claims.sub, googleId: '2' },
    oauthClient: OAUTH_CLIENT,
    webhookSecret: WEBHOOK_SECRET,
    owner: { email: owner.email, password: PASSWORD, home: owner.home, token: await owner.createToken() },
  };
}

/** Plain statements with no psql commands, so that any client can restore it. */
function dump(url) {
  const flags = ['--rows-per-insert=100', '--no-owner', '--no-privileges', '--no-comments'];
  return execFileSync('pg_dump', [...flags, url], { encoding: 'utf8' }).replace(/^(--.*|\\\w+ .*)?\n/gm, '');
}
