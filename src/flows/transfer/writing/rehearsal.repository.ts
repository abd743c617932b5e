import { randomBytes } from 'node:crypto';
import type { Instance } from '#domain/instances/instance.js';
import type { Database } from '#platform/database/database.js';
import type { Candidate } from '../candidate.js';
import type { MembershipImporter, Memory } from '../memberships/membership-importer.js';
import { memberRowsOf } from '../memberships/plan-memberships.js';
import { type Holder, type Holdings, identityKey, keysOf } from './holdings.js';
import { storedHoldings } from './holdings.repository.js';
import { type Step, isWrite, plan } from './plan.js';
import { ScratchConnection } from './scratch-connection.js';

/**
 * A dry run. What a real run would have stored goes to temporary tables, so later rows meet earlier ones at any
 * file size, while no user is locked and memory stays flat.
 */
export class Rehearsal {
  private client: ScratchConnection | undefined;
  private readonly owners = `rehearsed_owners_${randomBytes(8).toString('hex')}`;
  private readonly users = `rehearsed_users_${randomBytes(8).toString('hex')}`;
  private readonly roster = `rehearsed_roster_${randomBytes(8).toString('hex')}`;

  constructor(
    private readonly database: Database,
    private readonly memberships: MembershipImporter,
    private readonly run: { instance: Instance; startedAt: Date },
  ) {}

  async apply(candidates: Candidate[]): Promise<Step[]> {
    const client = await this.connection();
    const holdings = await storedHoldings(
      this.database,
      this.run.instance.id,
      candidates,
      this.run.startedAt,
    );
    await this.recall(client, candidates, holdings);
    const steps = plan(candidates, holdings);
    const writes = steps.filter(isWrite);
    const users = [...new Set(writes.map(({ user }) => user))];
    const owners = writes.flatMap(({ user, values }) => keysOf(values).map((key) => ({ key, id: user.id })));
    await client.query(
      `WITH owners AS (
         INSERT INTO ${this.owners} SELECT * FROM json_to_recordset($1) r (key text, id uuid) ON CONFLICT DO NOTHING
       )
       INSERT INTO ${this.users} SELECT (holder->>'id')::uuid, holder FROM json_array_elements($2) holder
       ON CONFLICT (id) DO UPDATE SET holder = excluded.holder`,
      [JSON.stringify(owners), JSON.stringify(users)],
    );
    await this.memberships.rehearse(
      this.database,
      this.run,
      memberRowsOf(candidates, steps),
      this.memoryOn(client),
    );
    return steps;
  }

  /** If the tables cannot be dropped now, they go when the connection ends. */
  async close(): Promise<void> {
    await this.client
      ?.query(`DROP TABLE ${this.owners}, ${this.users}, ${this.roster}`)
      .catch(() => undefined);
    this.client?.leave();
  }

  private async connection(): Promise<ScratchConnection> {
    if (this.client) return this.client;
    this.client = ScratchConnection.join(this.database.sessionPool);
    await this.client.query(`
      CREATE TEMPORARY TABLE ${this.owners} (key text COLLATE "C" PRIMARY KEY, id uuid);
      CREATE TEMPORARY TABLE ${this.users} (id uuid PRIMARY KEY, holder json);
      CREATE TEMPORARY TABLE ${this.roster} (key text COLLATE "C" PRIMARY KEY, value json)`);
    return this.client;
  }

  private memoryOn(client: ScratchConnection): Memory {
    return {
      recall: async <Value>(keys: string[]) => {
        const rows = await client.query<{ key: string; value: Value }>(
          `SELECT r.* FROM unnest($1::text[]) k, LATERAL (SELECT * FROM ${this.roster} WHERE key = k LIMIT 1) r`,
          [[...new Set(keys)]],
        );
        return rows.map(({ key, value }) => [key, value]);
      },
      remember: async (entries) => {
        await client.query(
          `INSERT INTO ${this.roster} SELECT entry->>0, entry->1 FROM json_array_elements($1) entry
           ON CONFLICT (key) DO UPDATE SET value = excluded.value`,
          [JSON.stringify([...entries])],
        );
      },
    };
  }

  private async recall(
    client: ScratchConnection,
    candidates: Candidate[],
    { owners, users }: Holdings,
  ): Promise<void> {
    const owned = await client.query<{ key: string; id: string }>(
      `SELECT o.* FROM unnest($1::text[]) k, LATERAL (SELECT * FROM ${this.owners} WHERE key = k LIMIT 1) o`,
      [candidates.flatMap((each) => [...keysOf(each), ...each.claims.map(identityKey)])],
    );
    for (const { key, id } of owned) owners.set(key, id);
    const held = await client.query<{ holder: Holder }>(
      `SELECT u.holder FROM unnest($1::uuid[]) k, LATERAL (SELECT * FROM ${this.users} WHERE id = k LIMIT 1) u`,
      [[...new Set([...owners.values(), ...candidates.flatMap(({ id }) => id ?? [])])]],
    );
    for (const { holder } of held) users.set(holder.id, holder);
  }
}
