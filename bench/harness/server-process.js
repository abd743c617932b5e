import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';

export const LOOPBACK = '127.0.0.1';
const START_TIMEOUT_MS = 60_000;
const STOP_TIMEOUT_MS = 15_000;
const PROBE = new URL('usage-probe.js', import.meta.url);

/** Runs a script as one Node process. It sees only the given settings, so the caller's cannot change a result. */
export function startProcess({ script, args = [], nodeArgs = [], env, cwd }) {
  const child = spawn(
    process.execPath,
    ['--import', PROBE.href, ...nodeArgs, fileURLToPath(script), ...args],
    {
      cwd,
      env: { NODE_ENV: 'production', ...env },
      stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    },
  );
  const exited = once(child, 'exit');
  return {
    stdout: child.stdout,
    exited,

    /** Null once the process has ended. */
    usage: () =>
      new Promise((resolve) => {
        child.once('message', resolve).send('usage', (error) => error && resolve(null));
        exited.then(() => resolve(null));
      }),

    async stop() {
      child.kill();
      setTimeout(() => child.kill('SIGKILL'), STOP_TIMEOUT_MS).unref();
      await exited;
    },
  };
}

/** Gives the process a free loopback port, and resolves once it prints "is ready". */
export async function startServer({ env, ...options }, start) {
  const port = await freePort();
  const startedAt = performance.now();
  const child = start({ ...options, env: { HOST: LOOPBACK, PORT: String(port), ...env } });

  let output = '';
  await new Promise((resolve, reject) => {
    const fail = () => reject(new Error(`${fileURLToPath(options.script)} did not start:\n${output}`));
    child.stdout.on('data', function collect(text) {
      output += text;
      if (!output.includes('is ready')) return;
      child.stdout.off('data', collect);
      resolve();
    });
    child.exited.then(fail, reject);
    setTimeout(fail, START_TIMEOUT_MS).unref();
  });
  return { ...child, port, output, readyMs: performance.now() - startedAt };
}

async function freePort() {
  const probe = createServer();
  await once(probe.listen(0, LOOPBACK), 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}
