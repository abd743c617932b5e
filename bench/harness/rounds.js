import { applyLoad } from './load.js';

/**
 * Warms each contender up, then loads one at a time. The order rotates, so that neither drift in the
 * machine's speed nor a place in the order favours any of them. Returns each contender's rounds.
 */
export async function runRounds(contenders, { connections, warmUpSeconds, rounds, seconds }) {
  console.error('Warming up…');
  for (const contender of contenders) await applyLoad(contender, { connections, seconds: warmUpSeconds });

  const results = new Map(contenders.map((contender) => [contender, []]));
  for (let round = 0; round < rounds; round++) {
    console.error(`Round ${round + 1} of ${rounds}…`);
    for (let place = 0; place < contenders.length; place++) {
      const contender = contenders[(round + place) % contenders.length];
      results.get(contender).push(await applyLoad(contender, { connections, seconds }));
    }
  }
  return results;
}
