import { withClient } from './client.js';
import { measure } from './measure.js';

/** A contender whose callers each repeat `journey(client, index)`, which throws on a wrong answer. */
export function journeyContender(name, server, journey) {
  const caller = ({ deadline, latencies, signal }, index) =>
    withClient(async (client) => {
      for (let start; (start = performance.now()) < deadline && !signal.aborted;) {
        await journey(client, index);
        latencies.push(performance.now() - start);
      }
    });
  return { name, load: (plan) => measure(caller, plan, server) };
}
