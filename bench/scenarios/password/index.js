import bcrypt from 'bcrypt';
import { HASH_CONCURRENCY, startClowk } from '../../harness/clowk.js';
import { journeyContender } from '../../harness/journeys.js';
import { printHeading, printRates, printTargets, rateRatio } from '../../harness/report.js';
import { describeRounds, runRounds } from '../../harness/rounds.js';
import { seedPeople } from '../../workloads/seed.js';
import { PASSWORD, passwordContender, seedPasswords } from '../../workloads/sign-in.js';

// Enough callers that a hash is always waiting while another sign-in is at the database.
const connections = 3 * HASH_CONCURRENCY;
const FULL = { connections, warmUpSeconds: [2, 0.5], rounds: 3, seconds: 3 };
const QUICK = { connections, warmUpSeconds: 0.5, rounds: 1, seconds: 2 };

export async function run(stage, options) {
  const plan = options.quick ? QUICK : FULL;
  const server = await startClowk(stage, options);
  const clowk = passwordContender('Clowk', server, await seedPeople(server, 1_000));
  const raw = rawBcrypt(await seedPasswords(server));
  const results = await runRounds([clowk, raw], plan);

  printHeading(`password: bcrypt at cost 12, ${HASH_CONCURRENCY} at a time, ${describeRounds(plan)}`, stage);
  printRates(results, 'Sign-ins');
  printTargets([rateRatio(results, clowk, raw, { atLeast: 0.9 })]);
}

function rawBcrypt(hash) {
  const { name, load } = journeyContender('Raw bcrypt', undefined, async () => {
    if (!(await bcrypt.compare(PASSWORD, hash))) throw new Error('bcrypt refused the right password');
  });
  return { name, load: ({ seconds }) => load({ connections: HASH_CONCURRENCY, seconds }) };
}
