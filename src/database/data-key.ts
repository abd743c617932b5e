import { randomBytes } from 'node:crypto';
import { StartupError } from '../config/startup-error.js';
import { Vault } from '../crypto/vault.js';
import type { Database } from './database.js';

const NAME = 'data_key';

/**
 * Rows are sealed under a random data key, which is stored sealed under the master key. A wrong master key
 * therefore shows at the start, and a new master key rewrites one row.
 */
export async function unlockVault(database: Database, masterKey: Buffer): Promise<Vault> {
  const master = new Vault(masterKey);
  const fresh = master.seal(NAME, randomBytes(32).toString('hex'));
  await database.query('INSERT INTO server_values VALUES ($1, $2) ON CONFLICT DO NOTHING', [NAME, fresh]);
  const [row] = await database.query<{ value: string }>('SELECT value FROM server_values WHERE name = $1', [
    NAME,
  ]);
  try {
    return new Vault(Buffer.from(master.open(NAME, row?.value ?? '') as string, 'hex'));
  } catch {
    throw new StartupError('CLOWK_MASTER_KEY is not the key that this database was encrypted with.');
  }
}
