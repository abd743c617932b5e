import { percentile } from './statistics.js';

/**
 * Runs `connections` callers side by side. Each adds to `latencies` until the `deadline` or the `signal`. Work in
 * flight at the deadline is finished and counted, together with the time that it took.
 */
export async function measure(caller, { connections, seconds }, server) {
  const latencies = [];
  const stop = new AbortController();
  const serverBefore = await server?.usage();
  const cpuBefore = process.cpuUsage();
  const start = performance.now();
  const run = { deadline: start + seconds * 1000, latencies, signal: stop.signal };
  try {
    await Promise.all(Array.from({ length: connections }, (_, index) => caller(run, index)));
  } finally {
    stop.abort();
  }
  const elapsedMs = performance.now() - start;
  const cpu = process.cpuUsage(cpuBefore);
  return {
    answers: latencies.length,
    rate: (latencies.length / elapsedMs) * 1000,
    p50: percentile(latencies, 0.5),
    p99: percentile(latencies, 0.99),
    serverCpuMs: server && ((await server.usage()).cpuMs - serverBefore.cpuMs) / latencies.length,
    generatorCores: (cpu.user + cpu.system) / 1000 / elapsedMs,
  };
}
