import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { readConfigFile } from '#flows/setup/config-file.js';
import { Environment } from '#platform/config/environment.js';
import { createDatabase, query } from '../../support/database.js';
import { scratchFolder } from '../../support/server.js';
import { CALLBACK, Tenant, admin, createTenant, custom, ownServer, sql } from '../../support/tenant.js';
import { Visitor } from '../../support/visitor.js';

const SECRET_KEY = `sk_test_${'brought'.repeat(5)}`;
const ENTRY = { app: 'Café', subdomain: 'acme', secret_key: '${ACME_SK}', redirect_uris: [CALLBACK] };

function file(content) {
  const path = join(scratchFolder(), 'clowk.json');
  writeFileSync(
    path,
    typeof content === 'string' || Buffer.isBuffer(content)
      ? content
      : JSON.stringify({ instances: content }),
  );
  return path;
}
const read = (content) => readConfigFile(file(content), new Environment({ ACME_SK: SECRET_KEY })).entries;

test('the file reads the same however it was saved', () => {
  const clean = JSON.stringify({ instances: [ENTRY] }, null, 2);
  const windows = `\uFEFF${clean.replaceAll('\n', '\r\n')}`;
  const commented = `// Acme\n${clean.replace(/\]\n\}$/, '],\n}')}`;
  for (const saved of [
    windows,
    commented,
    Buffer.from(windows, 'utf16le'),
    Buffer.from(windows, 'utf16le').swap16(),
    Buffer.from(clean, 'utf16le'),
  ]) {
    expect(read(saved)).toEqual([{ ...ENTRY, secret_key: SECRET_KEY }]);
  }
  expect(() => read(Buffer.from(clean, 'latin1'))).toThrow('line 4, is not UTF-8');
});

test.each([
  ['{\n"instances": [}', 'line 2, is not valid JSON'],
  ['[]', 'the file must be a JSON object'],
  ['{"instances": [], "instances": []}', 'instances is given twice'],
  [[{ ...ENTRY, colour: 'red' }], 'instances[0].colour is not a known field'],
  [[{ ...ENTRY, app: '${MISSING}' }], 'instances[0].app reads ${MISSING}, which is not set'],
  [[{ ...ENTRY, secret_key: 'sk_short' }], 'instances[0].secret_key must be text of 32 to 256'],
  [[ENTRY, { subdomain: 'ACME' }], 'instances[1].subdomain is listed twice'],
])('a mistake (%#) is named', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test.each([
  [{ subdomain: 'api' }, 'subdomain "api" is reserved'],
  [{ subdomain: 'a.b' }, 'subdomain must be letters'],
  [{ settings: { min_password_length: '10' } }, 'settings.min_password_length must be a whole number'],
  [{ settings: { allow_everything: true } }, 'settings.allow_everything is not a known field'],
  [{ providers: { myspace: {} } }, 'providers.myspace is not a known provider'],
  [
    { providers: { github: { use_custom_credentials: true, client_id: 'x' } } },
    'providers.github.client_secret is required',
  ],
  [{ environment: 'production', redirect_uris: ['http://app.example/cb'] }, 'must use https'],
  [{ environment: 'production', redirect_uris: ['https://*.example.com/cb'] }, 'only development instances'],
  [{ redirect_uris: ['https://*.com/cb'] }, 'whole first label'],
])('the entry %j is refused', async (entry, message) => {
  const { status, json } = await admin('/instances', { json: { subdomain: 'refused', ...entry } });
  expect([status, json.error]).toEqual([400, expect.stringContaining(message)]);
});

test('subdomains and keys are unique across the server', async () => {
  const { data } = await createTenant();
  for (const field of ['subdomain', 'publishable_key', 'secret_key']) {
    const { status, json } = await admin('/instances', {
      json: { subdomain: 'second', [field]: data[field] },
    });
    expect([status, json.field]).toEqual([409, field]);
  }
});

test('each start creates or updates instances, deletes none, and stores no secret in the clear', async () => {
  const env = { DATABASE_URL: await createDatabase(), ACME_SK: SECRET_KEY };
  const entry = {
    ...ENTRY,
    settings: { min_password_length: 30 },
    providers: { github: custom('from-file') },
    roles: { owner: ['org:manage'] },
    claims: { contact: 'email' },
  };
  const first = await ownServer({ ...env, CLOWK_CONFIG: file([entry, { subdomain: 'other' }]) });
  const [{ id }] = await sql("SELECT id FROM instances WHERE subdomain = 'acme'", [], first);
  const tenant = new Tenant({ id, url: first.url.replace('//', '//acme.'), secret_key: SECRET_KEY }, first);
  const { token, claims: fromFile } = await tenant.signInWith('github');
  expect(fromFile.contact).toBe(fromFile.email);
  await expect(tenant.change({ roles: null })).rejects.toThrow('set by the config file');
  expect((await tenant.signUp()).alert).toContain('at least 30');
  await expect(tenant.change({ settings: { min_password_length: 8 } })).rejects.toThrow(
    'set by the config file',
  );
  await expect(tenant.change({ subdomain: 'renamed' })).rejects.toThrow('set by the config file');
  await tenant.change({ settings: { token_lifetime_seconds: 60 } });
  expect(first.stdout).not.toContain(SECRET_KEY);
  expect(JSON.stringify(await sql('SELECT * FROM secret_keys, connections', [], first))).not.toMatch(
    /brought|from-file-secret/,
  );
  await first.stop();

  await ownServer({ ...env, PORT: first.env.PORT, CLOWK_CONFIG: file([{ ...ENTRY, app: 'Renamed' }]) });
  expect(await tenant.sessionStatus(token)).toBe('active');
  expect((await new Visitor().open(tenant.page('/sign-in'))).text).toMatch(
    /^(?!.*GitHub).*Sign in to Renamed/,
  );
  const { claims } = await tenant.signUp();
  expect(claims.exp - claims.iat).toBe(60);
  expect(claims).not.toHaveProperty('contact');
  expect(Object.keys((await admin(`/instances/${id}`, {}, first)).json.data.roles)).toEqual([
    'admin',
    'member',
  ]);
  expect(
    await query(env.DATABASE_URL, "SELECT managed_fields FROM instances WHERE subdomain = 'other'"),
  ).toEqual([{ managed_fields: [] }]);
});

test('one bad entry stops the start and applies none', async () => {
  const env = {
    DATABASE_URL: await createDatabase(),
    CLOWK_CONFIG: file([{ subdomain: 'good' }, { subdomain: 'bad', settings: { x: 1 } }]),
  };
  await expect(ownServer(env)).rejects.toThrow('instances[1].settings.x is not a known field');
  expect(
    await query(env.DATABASE_URL, "SELECT id FROM instances WHERE subdomain IN ('good', 'bad')"),
  ).toEqual([]);
});
