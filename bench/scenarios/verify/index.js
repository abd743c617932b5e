import { startClowk } from '../../harness/clowk.js';
import { printHeading, printRates, printTargets, rateRatio, whole } from '../../harness/report.js';
import { describeRounds, runRounds } from '../../harness/rounds.js';
import { seedPeople } from '../../workloads/seed.js';
import { verifyContender } from '../../workloads/verify.js';
import { betterAuthContender } from './better-auth.js';

const SESSIONS = 10_000;
// Better Auth answers fewer requests, so it needs longer to be fully compiled.
const FULL = { connections: 32, warmUpSeconds: [6, 4, 20], rounds: 7, seconds: 2 };
const QUICK = { connections: 32, warmUpSeconds: 3, rounds: 3, seconds: 1 };

export async function run(stage, options) {
  const plan = options.quick ? QUICK : FULL;
  const server = await startClowk(stage, options);
  const people = await seedPeople(server, SESSIONS);
  const bareServer = await stage.startServer({
    script: new URL('../../peers/bare-server.js', import.meta.url),
    env: { DATABASE_URL: server.database.url, SECRET_KEY: server.instance.secret_key },
  });

  const clowk = verifyContender('Clowk verify', server, people);
  const bare = verifyContender('Bare node:http', bareServer, people);
  const betterAuth = await betterAuthContender(stage, SESSIONS);
  const results = await runRounds([clowk, bare, betterAuth], plan);

  printHeading(`verify: ${whole(SESSIONS)} sessions, ${describeRounds(plan)}`, stage);
  printRates(results);
  printTargets([
    rateRatio(results, clowk, betterAuth, { atLeast: 10 }),
    rateRatio(results, clowk, bare, { atLeast: 0.8 }),
  ]);
}
