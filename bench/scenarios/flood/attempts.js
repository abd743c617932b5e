import { setTimeout as sleep } from 'node:timers/promises';
import { check, withClient } from '../../harness/client.js';
import { inTurn } from '../../harness/load.js';
import { openSignInForm } from '../../workloads/sign-in.js';

export const ATTEMPTS_PER_SECOND = 100;
/** A server this far behind has lost already, and more would only make the run longer. */
const MAX_UNANSWERED = 300;

/**
 * Sends wrong passwords on a fixed schedule, whatever the answers, for as long as `work` takes. Each comes on a new
 * connection and tries another account, so no per-account limit spares the server.
 */
export async function duringFlood({ instance }, people, work) {
  const submit = await withClient((client) => openSignInForm(client, instance));
  const next = inTurn(people);
  const tally = { checked: 0, refusalMs: [] };

  async function attempt(client) {
    const sentAt = performance.now();
    const response = await submit(client, next().email, 'not the password');
    const refused = response.status === 503 && /\r\nretry-after: /i.test(response.head);
    check(response, refused || [401, 422].includes(response.status));
    if (refused) tally.refusalMs.push(performance.now() - sentAt);
    else tally.checked++;
  }

  let over = false;
  let failure;
  const fail = (error) => (failure ??= error);
  const pending = [work().then(() => (over = true), fail)];
  for (let due = performance.now(); !over && !failure; due += 1000 / ATTEMPTS_PER_SECOND) {
    if (due > performance.now()) await sleep(due - performance.now());
    const unanswered = pending.length - tally.checked - tally.refusalMs.length;
    if (unanswered > MAX_UNANSWERED) fail(new Error('The server fell behind the flood'));
    pending.push(withClient(attempt).catch(fail));
  }
  await Promise.all(pending);
  if (failure) throw failure;
  return tally;
}
