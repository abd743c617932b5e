import { setTimeout as sleep } from 'node:timers/promises';

const SAMPLE_MS = 250;

/** The resident megabytes of a process, sampled until `work` settles. */
export async function sampleMemory(child, work) {
  const samples = [];
  const finished = work.then(() => true);
  while (!(await Promise.race([finished, sleep(SAMPLE_MS, false)]))) {
    const usage = await child.usage();
    if (usage) samples.push(usage.megabytes);
  }
  return samples;
}
