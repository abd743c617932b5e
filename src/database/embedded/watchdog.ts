/**
 * A process of its own, which runs one PostgreSQL program and ends it when standard input closes.
 * The kernel closes that pipe however the server dies, `kill -9` included. As the program's parent, the
 * watchdog reaps it and cannot signal a reused pid.
 */
import { spawn, spawnSync } from 'node:child_process';

import type { WatchdogOrder } from './supervised-process.js';

const FAST_SHUTDOWN_TIMEOUT_MS = 30_000;

const { WATCHDOG_ORDER = '', ...env } = process.env;
const { program, args, account, pgCtl } = JSON.parse(WATCHDOG_ORDER) as WatchdogOrder;

const child = spawn(program, args, {
  ...account,
  env,
  cwd: '/',
  windowsHide: true,
  stdio: ['ignore', 'inherit', 'inherit'],
});
child.once('exit', (code) => process.exit(code ?? 1));
child.once('error', (error) => {
  console.error(`FATAL: ${error.message}`);
  process.exit(1);
});

process.stdin.once('close', shutDown).resume();
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, shutDown);

/** To PostgreSQL, INT is a clean shutdown that waits for no client, and QUIT an immediate one. */
function shutDown(): void {
  signal('INT');
  setTimeout(() => signal('QUIT'), FAST_SHUTDOWN_TIMEOUT_MS);
}

function signal(name: 'INT' | 'QUIT'): void {
  if (process.platform === 'win32')
    spawnSync(pgCtl, ['kill', name, String(child.pid)], { windowsHide: true });
  else child.kill(`SIG${name}`);
}
