/**
 * Warms each contender up, then loads one at a time. The order rotates, so that neither drift in the
 * machine's speed nor a place in the order favours any of them. `warmUpSeconds` is one number, or one for each
 * contender. Returns each contender's rounds.
 */
export async function runRounds(contenders, { connections, warmUpSeconds, rounds, seconds }) {
  for (const [place, contender] of contenders.entries()) {
    await contender.load({ connections, seconds: warmUpSeconds[place] ?? warmUpSeconds });
  }

  const results = new Map(contenders.map((contender) => [contender, []]));
  for (let round = 0; round < rounds; round++) {
    for (let place = 0; place < contenders.length; place++) {
      const contender = contenders[(round + place) % contenders.length];
      results.get(contender).push(await contender.load({ connections, seconds }));
    }
  }
  return results;
}

export function describeRounds({ connections, rounds, seconds }) {
  return `${connections} ${connections === 1 ? 'caller' : 'callers'}, medians of ${rounds} rounds of ${seconds} s`;
}
