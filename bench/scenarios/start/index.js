import { check, withClient } from '../../harness/client.js';
import { CLOWK, startClowk } from '../../harness/clowk.js';
import { printHeading, printTargets, under } from '../../harness/report.js';
import { median } from '../../harness/statistics.js';

export async function run(stage, options) {
  const starts = options.quick ? 1 : 3;
  const first = await startClowk(stage, options);
  await first.stop();
  const external = await timeStarts(stage, first.env, starts);
  // The first start with the embedded database creates it, so it is not a warm one.
  const [, ...embedded] = await timeStarts(stage, {}, starts + 1);

  printHeading(`start: from launch to ready, medians of ${starts}`, stage);
  printTargets([
    under('Warm start, PostgreSQL running', median(external), 3, ' s', 2),
    under('Warm start, with the embedded PostgreSQL', median(embedded), 3, ' s', 2),
  ]);
}

async function timeStarts(stage, env, count) {
  const seconds = [];
  while (seconds.length < count) {
    const server = await stage.startServer({ script: CLOWK, args: ['start'], env });
    const ready = await withClient((client) => client.send(`http://localhost:${server.port}/readyz`));
    check(ready, ready.status === 200);
    seconds.push(server.readyMs / 1000);
    await server.stop();
  }
  return seconds;
}
