import { startClowk } from '../../harness/clowk.js';
import {
  printHeading,
  printRates,
  printTable,
  printTargets,
  rateRatio,
  under,
  whole,
} from '../../harness/report.js';
import { describeRounds, runRounds } from '../../harness/rounds.js';
import { startProvider } from '../../peers/provider.js';
import { samplePeople } from '../../workloads/seed.js';
import { providerContender } from '../../workloads/sign-in.js';
import { pageContender, searchContender } from '../../workloads/users.js';
import { verifyContender } from '../../workloads/verify.js';
import { populate } from './populate.js';

const FULL = { instances: 1_000, users: 100_000, connections: 32, rounds: 3, seconds: 1.5, warmUp: 1 };
const QUICK = { instances: 100, users: 10_000, connections: 32, rounds: 1, seconds: 1, warmUp: 0.25 };

/** The older half of the largest instance, short of its last pages. */
const DEEP = `
  SELECT id AS sub, created_at FROM users
  WHERE instance_id = $1 AND created_at < now() - make_interval(mins => $2::int / 2)
    AND created_at > now() - make_interval(mins => $2::int - 200)
  ORDER BY id LIMIT 2000`;

const BYTES_PER_ROW = `
  SELECT relname AS name, pg_table_size(oid) / reltuples AS heap, pg_indexes_size(oid) / reltuples AS indexes
  FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND reltuples >= 1000 ORDER BY 1`;

export async function run(stage, options) {
  const plan = options.quick ? QUICK : FULL;
  const provider = await startProvider(stage);
  const sides = [];
  for (const factor of [1, 10]) sides.push(await prepare(stage, { ...options, provider }, plan, factor));
  const sizes = await sides[1].server.database.query(BYTES_PER_ROW);

  const results = new Map();
  const targets = [];
  for (const [index, { warmUpSeconds }] of sides[0].measures.entries()) {
    const [small, large] = sides.map(({ measures }) => measures[index].contender);
    const rounds = await runRounds([small, large], {
      ...plan,
      warmUpSeconds: warmUpSeconds.map((full) => full * plan.warmUp),
    });
    for (const entry of rounds) results.set(...entry);
    targets.push(rateRatio(results, small, large, { atMost: 1.5 }));
  }

  printHeading(
    `scale: ${whole(plan.instances)} instances against ten times as many, ${describeRounds(plan)}`,
    stage,
  );
  printRates(results);
  printTable([
    ['Bytes per row', 'Table', 'Indexes'],
    ...sizes.map(({ name, heap, indexes }) => [name, whole(heap), whole(indexes)]),
  ]);
  const { megabytes } = await sides[1].server.usage();
  printTargets([...targets, under('Resident memory of the larger server', megabytes, 250, ' MB')]);
}

async function prepare(stage, options, plan, factor) {
  const [instances, users] = [plan.instances * factor, plan.users * factor];
  const server = await startClowk(stage, { ...options, name: `clowk_${users}` });
  const { database, instance } = server;
  const all = await populate(stage, server, { instances, users });
  const everywhere = await samplePeople(database, all, 20 / factor);
  const largest = await samplePeople(database, [instance], 2_000);
  const deep = (await database.query(DEEP, [instance.id, users / 2])).map((row) => ({ ...row, instance }));

  const measure = (name, warmUpSeconds, contender, ...args) => ({
    warmUpSeconds,
    contender: contender(`${name}, ${whole(users)} users`, server, ...args),
  });
  const measures = [
    // The larger server has ten times as many instances to read into its cache.
    measure('Verify', [5, 14], verifyContender, everywhere),
    measure('Sign-in', [6, 6], providerContender, everywhere),
    measure('Address search', [2, 2], searchContender, largest, ({ email }) => `email:${email}`),
    measure('Prefix search', [1, 1], searchContender, largest, ({ email }) => `email:${email.slice(0, 8)}*`),
    measure('Deep page', [1, 1], pageContender, deep),
  ];
  return { server, measures };
}
