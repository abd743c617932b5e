import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { clowk, runClowk, scratchFolder } from '../../support/server.js';
import { createTenant, shared, sql } from '../../support/tenant.js';
import { SIGNER_KEY, samplePath } from './support.js';

const TIMEOUT = 180_000;
const actors = (tenant) =>
  sql(
    "SELECT DISTINCT actor_type FROM events WHERE instance_id = $1 AND type LIKE 'users.%'",
    [tenant.id],
    tenant.server,
  );

test(
  'the command line imports a file or a pipe, and exports to either',
  async () => {
    const [old, fresh] = [await createTenant(), await createTenant()];
    const users = (args, env = {}) =>
      clowk(['users', ...args, '--instance', old.data.subdomain], { ...shared.env, ...env });
    const firebase = ['import', samplePath('firebase.json')];
    expect(await users([...firebase, '--dry-run'])).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(
        /localId +3 +id\n[^]*three@example.com +no +blocked[^]*\nRow 1: signer_key .*\n.*Dry run.*2 created, 0 skipped, 1 failed/,
      ),
    });
    const imported = await users([...firebase, '--json'], { FIREBASE_SIGNER_KEY: SIGNER_KEY });
    expect([imported.code, JSON.parse(imported.stdout).created]).toEqual([0, 3]);

    const file = join(scratchFolder(), 'users.csv');
    expect((await users(['export', file])).code).toBe(0);
    expect([statSync(file).mode & 0o777, readFileSync(file, 'utf8').slice(0, 9)]).toEqual([
      0o600,
      '\uFEFFid,email',
    ]);
    expect(await users(['export', file])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--force'),
    });

    const piped = runClowk(['users', 'import', '-', '--instance', fresh.data.subdomain], shared.env);
    piped.child.stdin.end((await users(['export', '--with-secrets'])).stdout);
    expect(await piped.exited).toBe(0);
    expect((await fresh.signIn('one@example.com', 'user1password')).token).toBeDefined();
    expect(await actors(old)).toEqual([{ actor_type: 'command_line' }]);
  },
  TIMEOUT,
);

test(
  'the command line shows memberships, and exits with 1 when one is left out',
  async () => {
    const tenant = await createTenant({ roles: { member: [] } });
    const args = ['users', 'import', samplePath('memberships.csv'), '--instance', tenant.data.subdomain];
    const { code, stdout } = await clowk([...args, '--read-organizations', '--dry-run'], shared.env);
    expect(code).toBe(1);
    expect(stdout).toMatch(/Their memberships:\n.*\n +3 +acme-inc +member\n/);
    expect(stdout).toMatch(/Row 2, membership of Acme Inc.: .*“admin”/);
    expect(stdout).toContain('Memberships: 2 created, 2 failed. Organizations: 2 created.');
  },
  TIMEOUT,
);
