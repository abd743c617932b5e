import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { readConfigFile } from '#flows/setup/config-file.js';
import { Environment } from '#platform/config/environment.js';
import { createDatabase } from '../support/database.js';
import { MASTER_KEY, clowk, scratchFolder } from '../support/server.js';
import { createTenant, ownServer } from '../support/tenant.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const urls = (count) => times(count, (n) => `https://app.example/${n}/`.padEnd(500, 'x'));
const client = (id, fields = {}) => ({
  client_id: String(id),
  client_secret: `the-secret-of-client-${id}`,
  redirect_uris: ['https://app.example/cb'],
  ...fields,
});

test('an instance with every list at its limit applies on another server, webhook secrets included', async () => {
  const server = await ownServer();
  const tenant = await createTenant({ providers: {} }, server);
  const connection = (n) => [
    `sso${n}`,
    { issuer: 'https://sso.example', client_id: 'id', client_secret: `s${n}` },
  ];
  const plain = 'http://app.example/cb';
  for (const changes of [
    { redirect_uris: urls(200) },
    {
      roles: Object.fromEntries(times(10, (n) => [`role${n}`, times(50, (m) => `thing${m}:read`)])),
      claims: { plan: 'metadata.plan' },
      apis: times(100, (n) => ({ audience: `https://api.example/${n}`, scopes: times(100, (m) => `s${m}`) })),
    },
    { providers: Object.fromEntries(times(50, connection)) },
    { webhooks: times(10, (n) => ({ url: `https://hooks.example/${n}`, events: [] })) },
    { oauth_clients: times(200, (n) => client(n)) },
    {
      oauth_clients: [
        client('full', { redirect_uris: urls(50), post_logout_redirect_uris: urls(50) }),
        client('mixed', {
          redirect_uris: [plain, 'https://app.example/cb'],
          post_logout_redirect_uris: [plain],
        }),
        client('plain', { redirect_uris: [plain] }),
        client('useless', { redirect_uris: [plain], grant_types: ['authorization_code'] }),
      ],
    },
    { environment: 'production' },
  ])
    await tenant.change(changes);

  const cwd = scratchFolder();
  const entryIn = ({ stdout }) =>
    JSON.parse(stdout).instances.find((each) => each.subdomain === tenant.data.subdomain);
  const exported = await clowk(['config', 'export'], server.env);
  const full = entryIn(await clowk(['config', 'export', '--with-secrets'], server.env));
  expect(full.oauth_clients).toHaveLength(203);
  expect([full.roles.role9.length, full.claims]).toEqual([50, { plan: 'metadata.plan' }]);
  expect(exported.stdout).not.toMatch(/whsec_|the-secret/);
  expect(exported.stderr).toMatch(
    /http URIs of client mixed.*http URIs of client plain.*left out client useless/s,
  );

  const variables = Object.fromEntries(variablesIn(entryIn(exported), full));
  expect(Object.keys(variables)).toHaveLength(50 + 10 + 203);
  expect(/applying the file: (.*)/.exec(exported.stderr)[1].split(', ')).toEqual(Object.keys(variables));
  writeFileSync(join(cwd, 'clowk.json'), exported.stdout);
  const other = { DATABASE_URL: await createDatabase(), CLOWK_MASTER_KEY: MASTER_KEY };
  expect(await clowk(['config', 'apply', 'clowk.json'], { ...other, ...variables }, { cwd })).toMatchObject({
    code: 0,
  });
  const copy = entryIn(await clowk(['config', 'export', '--with-secrets'], other));
  expect(copy).toEqual({ ...full, secret_key: copy.secret_key });
}, 180_000);

/** Each variable of an export, with the value that the export with secrets has in its place. */
function variablesIn(value, full) {
  if (typeof value === 'string') return value.startsWith('${') ? [[value.slice(2, -1), full]] : [];
  return Object.entries(value ?? {}).flatMap(([name, each]) => variablesIn(each, full[name]));
}

test('a file may hold as many clients as an instance can, however large they make it', () => {
  const path = join(scratchFolder(), 'clowk.json');
  const read = (count, fields = {}) => {
    const instances = [{ subdomain: 'acme', oauth_clients: times(count, (n) => client(n, fields)) }];
    writeFileSync(path, JSON.stringify({ instances }));
    return readConfigFile(path, new Environment({})).entries[0].oauth_clients;
  };
  expect(read(10_000, { scope: 'x'.repeat(2_100) })).toHaveLength(10_000);
  expect(() => read(10_001)).toThrow('oauth_clients must be a list of at most 10000');
});
