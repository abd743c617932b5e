// Proves that the tarball and an install from git each give a `clowk` command that starts on the embedded
// database and signs a user in. The git install is of HEAD, so it does not see uncommitted changes.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT, freePort, scratchFolder } from '../test/support/server.js';
import { expectWorkingServer } from './smoke-test.js';

const START_TIMEOUT_MS = 120_000;

const scratch = scratchFolder();
// Under root, PostgreSQL runs as another user, who must reach its programs and its data.
chmodSync(scratch, 0o755);
try {
  const [{ filename }] = JSON.parse(npm(ROOT, 'pack', '--json', '--pack-destination', scratch));
  await prove('tarball', join(scratch, filename));
  await prove('git', `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

function npm(cwd, ...args) {
  return execFileSync('npm', args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

async function prove(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  // Without a manifest, npm would install into any project that it finds further up.
  writeFileSync(join(folder, 'package.json'), '{}');
  npm(folder, 'install', '--prefer-offline', '--no-audit', '--no-fund', source);

  const server = spawn(join(folder, 'node_modules', '.bin', 'clowk'), {
    cwd: folder,
    env: { PATH: process.env.PATH, PORT: String(await freePort()) },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(server, 'close');
  try {
    await expectWorkingServer(await bannerOf(server));
  } finally {
    server.kill();
    await exited;
  }
  assert.equal(server.exitCode, 0);
  console.log(`${name}: installed, started, signed a user in and stopped`);
}

function bannerOf(server) {
  return new Promise((resolve, reject) => {
    let output = '';
    const fail = () => reject(new Error(`The server did not start:\n${output}`));
    setTimeout(fail, START_TIMEOUT_MS).unref();
    server.on('close', fail);
    server.stdout.setEncoding('utf8').on('data', (text) => {
      output += text;
      if (output.includes('Verify a token')) resolve(output);
    });
  });
}
