import { startClowk } from '../../harness/clowk.js';
import { printHeading, printRates, printTargets, rateRatio, under, whole } from '../../harness/report.js';
import { describeRounds, runRounds } from '../../harness/rounds.js';
import { median } from '../../harness/statistics.js';
import { seedPeople } from '../../workloads/seed.js';
import { verifyContender } from '../../workloads/verify.js';
import { listContenders } from './lists.js';
import { WITH_ORGANIZATIONS, seedLargest, seedMemberships } from './seed.js';

const SESSIONS = 10_000;
const FULL = {
  // Many short rounds, since the differences are small beside the machine's drift.
  verify: { connections: 32, warmUpSeconds: 8, rounds: 21, seconds: 1 },
  lists: { connections: 1, warmUpSeconds: 1.5, rounds: 3, seconds: 1 },
  size: { members: 100_000, organizations: 1_000 },
};
const QUICK = {
  verify: { connections: 32, warmUpSeconds: 3, rounds: 3, seconds: 1 },
  lists: { connections: 1, warmUpSeconds: 0.25, rounds: 1, seconds: 0.5 },
  size: { members: 10_000, organizations: 1_000 },
};

export async function run(stage, options) {
  const plan = options.quick ? QUICK : FULL;
  await compareVerify(stage, options, plan.verify);
  await timeLists(stage, options, plan);
}

async function compareVerify(stage, { profileFolder, baseline }, plan) {
  const contender = async (label, options) => {
    const server = await startClowk(stage, options);
    const people = await seedPeople(server, SESSIONS);
    const callers = options.fields ? await seedMemberships(server, people) : people;
    return { ...verifyContender(label, server, callers), stop: server.stop };
  };
  const on = await contender('Organizations on', { name: 'on', fields: WITH_ORGANIZATIONS, profileFolder });
  const off = await contender('Organizations off', { name: 'off' });
  const others = baseline ? [await contender('Baseline', { name: 'baseline', script: baseline })] : [];
  const results = await runRounds([on, off, ...others], plan);
  for (const { stop } of results.keys()) await stop();

  printHeading(`organizations, verify: ${whole(SESSIONS)} sessions, ${describeRounds(plan)}`, stage);
  printRates(results);
  printTargets([
    rateRatio(results, on, off, { atLeast: 0.85 }),
    ...others.map((other) => rateRatio(results, off, other, { atLeast: 0.95 })),
  ]);
}

async function timeLists(stage, { profileFolder }, { lists: plan, size }) {
  const server = await startClowk(stage, { name: 'lists', fields: WITH_ORGANIZATIONS, profileFolder });
  const contenders = await listContenders(server, await seedLargest(server, size));
  const results = await runRounds(contenders, plan);

  printHeading(
    `organizations, lists: ${whole(size.members)} members in one, ${whole(size.organizations)} for one user, ` +
      describeRounds(plan),
    stage,
  );
  printRates(results);
  printTargets(
    [...results].map(([{ name }, rounds]) =>
      under(name, median(rounds.map(({ p50 }) => p50)), 100, ' ms', 1),
    ),
  );
}
