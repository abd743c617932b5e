import { execSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const BENCH = new URL('..', import.meta.url);
/** Written last, so that an interrupted install never passes for a finished one. */
const INSTALLED_LOCK = new URL('node_modules/.installed-lock', BENCH);

/** The peers have a lock file of their own, which keeps them out of the server's install. */
export function installPackages() {
  const lock = readFileSync(new URL('package-lock.json', BENCH), 'utf8');
  if (existsSync(INSTALLED_LOCK) && readFileSync(INSTALLED_LOCK, 'utf8') === lock) return;

  console.error('Installing the benchmark’s packages…');
  execSync('npm ci --no-audit --no-fund', { cwd: BENCH, stdio: ['ignore', 'ignore', 'inherit'] });
  writeFileSync(INSTALLED_LOCK, lock);
}
