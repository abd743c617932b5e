import { startClowk } from '../../harness/clowk.js';
import { sampleMemory } from '../../harness/memory.js';
import { printHeading, printTable, printTargets, under, whole } from '../../harness/report.js';
import { median } from '../../harness/statistics.js';
import { startProvider } from '../../peers/provider.js';
import { refreshContender } from '../../workloads/refresh.js';
import { seedPeople } from '../../workloads/seed.js';
import { passwordContender, providerContender, seedPasswords } from '../../workloads/sign-in.js';
import { searchContender } from '../../workloads/users.js';
import { verifyContender } from '../../workloads/verify.js';

const SPELLS = 10;

export async function run(stage, options) {
  const seconds = options.quick ? 2 : 60;
  const server = await startClowk(stage, { ...options, provider: await startProvider(stage) });
  const people = await seedPeople(server, 10_000);
  await seedPasswords(server);
  const mix = [
    [verifyContender('Verify', server, people), 20],
    [providerContender('Provider', server, people), 4],
    [refreshContender('Refresh', server, people), 4],
    [searchContender('Search', server, people, ({ email }) => `email:${email}`), 3],
    [passwordContender('Password', server, people), 1],
  ];

  const spells = [];
  while (spells.length < SPELLS) {
    const loads = Promise.all(mix.map(([{ load }, connections]) => load({ connections, seconds })));
    const megabytes = await sampleMemory(server, loads);
    spells.push({ megabytes, rates: (await loads).map(({ rate }) => rate) });
    console.error(`${spells.length * seconds} s: ${whole(median(megabytes))} MB`);
  }

  printHeading(`soak: 32 callers of five kinds at once, for ${SPELLS * seconds} s`, stage);
  printTable([
    ['Until', 'Median MB', 'Peak MB', ...mix.map(([{ name }]) => `${name}/s`)],
    ...spells.map(({ megabytes, rates }, index) => [
      `${(index + 1) * seconds} s`,
      ...[median(megabytes), Math.max(...megabytes), ...rates].map(whole),
    ]),
  ]);
  const samples = (from, to) => spells.slice(from, to).flatMap(({ megabytes }) => megabytes);
  const growth = median(samples(8, 10)) / median(samples(2, 4));
  printTargets([
    under('Peak resident memory', Math.max(...samples(0, SPELLS)), 250, ' MB'),
    under('Memory in the last fifth ÷ the second fifth', growth, 1.1, '×', 2),
  ]);
}
