import { setTimeout as sleep } from 'node:timers/promises';
import { startClowk } from '../../harness/clowk.js';
import { printHeading, printRates, printTargets, rateRatio, under, whole } from '../../harness/report.js';
import { describeRounds } from '../../harness/rounds.js';
import { percentile } from '../../harness/statistics.js';
import { seedPeople } from '../../workloads/seed.js';
import { seedPasswords } from '../../workloads/sign-in.js';
import { verifyContender } from '../../workloads/verify.js';
import { ATTEMPTS_PER_SECOND, duringFlood } from './attempts.js';

const FULL = { connections: 32, warmUpSeconds: 4, rounds: 3, seconds: 2 };
const QUICK = { connections: 32, warmUpSeconds: 2, rounds: 1, seconds: 2 };

export async function run(stage, options) {
  const plan = options.quick ? QUICK : FULL;
  const server = await startClowk(stage, options);
  const people = await seedPeople(server, 10_000);
  await seedPasswords(server);
  const quiet = verifyContender('Verify, quiet', server, people);
  const flooded = { name: 'Verify, flooded' };

  // Rounds cannot alternate here, because the hash queue takes many seconds to empty.
  async function rounds() {
    const measured = [];
    while (measured.length < plan.rounds) measured.push(await quiet.load(plan));
    return measured;
  }
  await quiet.load({ ...plan, seconds: plan.warmUpSeconds });
  const results = new Map([[quiet, await rounds()]]);
  const { checked, refusalMs } = await duringFlood(server, people, async () => {
    await sleep(plan.warmUpSeconds * 1000);
    results.set(flooded, await rounds());
  });

  printHeading(`flood: ${ATTEMPTS_PER_SECOND} wrong passwords a second, ${describeRounds(plan)}`, stage);
  printRates(results);
  console.log(`\n${whole(checked)} attempts were hashed and ${whole(refusalMs.length)} got a 503.`);
  printTargets([
    rateRatio(results, flooded, quiet, { atLeast: 0.3 }),
    under('Time to a 503, p99', percentile(refusalMs, 0.99) ?? Infinity, 250, ' ms'),
  ]);
}
