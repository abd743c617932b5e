import { startClowk } from '../../harness/clowk.js';
import { printHeading, printRates, printTargets, rateRatio } from '../../harness/report.js';
import { describeRounds, runRounds } from '../../harness/rounds.js';
import { refreshContender } from '../../workloads/refresh.js';
import { seedPeople } from '../../workloads/seed.js';
import { hasPgbench, pgbenchContender } from './pgbench.js';

const FULL = { connections: 32, warmUpSeconds: [8, 2], rounds: 5, seconds: 2 };
const QUICK = { connections: 32, warmUpSeconds: [3, 3], rounds: 1, seconds: 3 };

export async function run(stage, options) {
  if (!hasPgbench()) {
    console.log(
      '\nrefresh: SKIPPED, because pgbench is not on the PATH. It comes with PostgreSQL’s server package.',
    );
    return;
  }
  const plan = options.quick ? QUICK : FULL;
  const server = await startClowk(stage, options);
  const people = await seedPeople(server, 10_000);

  const clowk = refreshContender('Clowk refresh', server, people);
  const pgbench = pgbenchContender(stage, server, people.slice(plan.connections));
  const results = await runRounds([clowk, pgbench], plan);

  printHeading(`refresh: ${describeRounds(plan)}`, stage);
  printRates(results, 'Rotations');
  printTargets([rateRatio(results, clowk, pgbench, { atLeast: 0.4 })]);
}
