import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

import { prepare, ROOT } from './prepare.js';

if (process.env.npm_lifecycle_event) shutDownWithNpm();
prepare({ needsDevPackages: false });

const main = join(ROOT, 'dist', 'main.js');
process.argv.splice(1, 1, main, 'start');
await import(pathToFileURL(main).href);

/** A signal sent to npm alone may never get here, which would leave a server holding the port and the data. */
function shutDownWithNpm() {
  const parent = process.ppid;
  const npm = parentOfShell(parent);
  const timer = setInterval(() => {
    // A failed read, as when file descriptors run out, is no evidence that npm has gone.
    const npmIsThere = npm === null || (parentOfShell(parent) ?? npm) === npm;
    if (npmIsThere && process.ppid === parent && isAlive(parent)) return;
    clearInterval(timer);
    process.kill(process.pid, 'SIGTERM');
  }, 100).unref();
}

/** Some Linux shells stay between npm and its script, and outlive npm. Null for anything but such a shell. */
function parentOfShell(pid) {
  try {
    return /^\d+ \((?:ba|da|a)?sh\) \S (\d+)/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))?.[1] ?? null;
  } catch {
    return null;
  }
}

/** Windows keeps reporting a parent that has died. */
function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return error.code === 'EPERM';
  }
}
