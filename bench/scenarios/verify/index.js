import { startClowk } from '../../harness/clowk.js';
import { printMachine, printRates, printTargets, whole } from '../../harness/report.js';
import { runRounds } from '../../harness/rounds.js';
import { betterAuthContender } from './better-auth.js';
import { seedSessions, verifyContender } from './clowk.js';

const SESSIONS = 10_000;
const FULL = { connections: 32, warmUpSeconds: 20, rounds: 9, seconds: 4 };
const QUICK = { connections: 32, warmUpSeconds: 3, rounds: 3, seconds: 1 };

export async function run(stage, options) {
  const plan = options.quick ? QUICK : FULL;
  console.error('Starting and seeding…');
  const server = await startClowk(stage, options);
  const secretKey = server.instance.secret_key;
  const sessions = await seedSessions(server, SESSIONS);
  const barePort = await stage.startServer({
    script: new URL('bare-server.js', import.meta.url),
    env: { DATABASE_URL: server.database.url, SECRET_KEY: secretKey },
  });

  const clowk = verifyContender('Clowk verify', server.port, secretKey, sessions);
  const bare = verifyContender('Bare node:http', barePort, secretKey, sessions);
  const betterAuth = await betterAuthContender(stage, SESSIONS);
  const results = await runRounds([clowk, bare, betterAuth], plan);

  console.log(
    `\nverify: ${whole(SESSIONS)} sessions, ${plan.connections} connections, medians of ${plan.rounds} rounds of ${plan.seconds} s`,
  );
  printMachine(stage);
  printRates(results);
  printTargets(results, clowk, [
    { peer: betterAuth, atLeast: 10 },
    { peer: bare, atLeast: 0.8 },
  ]);
}
