import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import bcrypt from 'bcrypt';
import { CLOWK, startClowk } from '../../harness/clowk.js';
import { sampleMemory } from '../../harness/memory.js';
import { printHeading, printTable, printTargets, under, whole } from '../../harness/report.js';

/** An import that is still running by then is stopped, and reported as far as it got. */
const MAX_SECONDS = 100;
const COUNT = `SELECT count(*)::int AS imported FROM passwords WHERE hash = $1`;

export async function run(stage, options) {
  const users = options.quick ? 2_000 : 100_000;
  const server = await startClowk(stage, {});
  await server.stop();
  const small = await importUsers(stage, server, users);
  const large = await importUsers(stage, server, users * 10);

  printHeading('import: a CSV of addresses, names and bcrypt hashes, through the command', stage);
  printTable([
    ['In the file', 'Imported', 'Seconds', 'Users/s', 'Peak MB'],
    ...[small, large].map(({ count, imported, seconds, megabytes }) => [
      whole(count),
      whole(imported),
      seconds.toFixed(1),
      whole(imported / seconds),
      whole(megabytes),
    ]),
  ]);
  if (large.imported < large.count) console.log(`\nThe larger import was stopped after ${MAX_SECONDS} s.`);
  printTargets([
    under(`Time for ${whole(users)} users`, small.seconds, 30, ' s', 1),
    under(
      `Peak memory at ${whole(large.imported)} ÷ at ${whole(small.imported)}`,
      large.megabytes / small.megabytes,
      1.25,
      '×',
      2,
    ),
  ]);
}

async function importUsers(stage, { env, database, instance }, count) {
  const file = join(stage.folder, `${count}.csv`);
  const hash = await bcrypt.hash('any password', 10);
  await pipeline(csv(count, hash), createWriteStream(file));

  const start = performance.now();
  const child = stage.startProcess({
    script: CLOWK,
    args: ['users', 'import', file, '--instance', instance.subdomain],
    env,
  });
  let output = '';
  child.stdout.on('data', (text) => (output = (output + text).slice(-2_000)));
  const overdue = setTimeout(child.stop, MAX_SECONDS * 1000);
  const megabytes = Math.max(...(await sampleMemory(child, child.exited)));
  const seconds = (performance.now() - start) / 1000;
  clearTimeout(overdue);

  const [{ imported }] = await database.query(COUNT, [hash]);
  if (imported !== count && seconds < MAX_SECONDS)
    throw new Error(`Imported ${imported} of ${count}:\n${output}`);
  return { count, imported, seconds, megabytes };
}

function* csv(count, hash) {
  yield 'email,name,encrypted_password,confirmed_at\n';
  for (let first = 0; first < count; first += 1_000) {
    const rows = Array.from({ length: 1_000 }, (_, offset) => {
      const word = createHash('md5')
        .update(`${count} ${first + offset}`)
        .digest('hex');
      return `${word.slice(0, 16)}@example.com,User ${word.slice(-8)},${hash},2024-01-15T10:30:00Z\n`;
    });
    yield rows.join('');
  }
}
