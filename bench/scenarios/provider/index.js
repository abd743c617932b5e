import { startClowk } from '../../harness/clowk.js';
import { printHeading, printRates, printTargets, rateRatio, whole } from '../../harness/report.js';
import { describeRounds, runRounds } from '../../harness/rounds.js';
import { startProvider } from '../../peers/provider.js';
import { seedPeople } from '../../workloads/seed.js';
import { providerContender } from '../../workloads/sign-in.js';
import { betterAuthContender } from './better-auth.js';

const USERS = 10_000;
const FULL = { connections: 32, warmUpSeconds: 15, rounds: 5, seconds: 2.5 };
const QUICK = { connections: 32, warmUpSeconds: 3, rounds: 3, seconds: 1 };

export async function run(stage, options) {
  const plan = options.quick ? QUICK : FULL;
  const provider = await startProvider(stage);
  const server = await startClowk(stage, { ...options, provider });
  const people = await seedPeople(server, USERS);

  const clowk = providerContender('Clowk', server, people);
  const betterAuth = await betterAuthContender(stage, provider, people);
  const results = await runRounds([clowk, betterAuth], plan);

  printHeading(`provider: ${whole(USERS)} returning users, ${describeRounds(plan)}`, stage);
  printRates(results, 'Sign-ins');
  printTargets([rateRatio(results, clowk, betterAuth, { atLeast: 2 })]);
}
