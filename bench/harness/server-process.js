import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';

export const LOOPBACK = '127.0.0.1';
const START_TIMEOUT_MS = 60_000;
const STOP_TIMEOUT_MS = 15_000;

/**
 * Runs a script as one Node process on a free loopback port, and returns the port once it prints "is ready".
 * It sees only the given settings, so nothing in the caller's environment can change a result.
 */
export async function startServer({ script, args = [], nodeArgs = [], env, cwd }, onStarted) {
  const port = await freePort();
  const child = spawn(process.execPath, [...nodeArgs, fileURLToPath(script), ...args], {
    cwd,
    env: { NODE_ENV: 'production', HOST: LOOPBACK, PORT: String(port), ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  onStarted(async () => {
    child.kill();
    setTimeout(() => child.kill('SIGKILL'), STOP_TIMEOUT_MS).unref();
    await exited;
  });

  await new Promise((resolve, reject) => {
    let output = '';
    const fail = () => reject(new Error(`${fileURLToPath(script)} did not start:\n${output}`));
    child.stdout.on('data', function collect(text) {
      output += text;
      if (!output.includes('is ready')) return;
      child.stdout.off('data', collect);
      resolve();
    });
    exited.then(fail, reject);
    setTimeout(fail, START_TIMEOUT_MS).unref();
  });
  return port;
}

async function freePort() {
  const probe = createServer();
  await once(probe.listen(0, LOOPBACK), 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}
