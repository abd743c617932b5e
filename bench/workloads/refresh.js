import { check, jsonOf } from '../harness/client.js';
import { journeyContender } from '../harness/journeys.js';
import { isTokenOf } from './sign-in.js';
import { signToken } from './verify.js';

/** Each caller holds one person's chain, and spends the token that its last answer gave it. */
export function refreshContender(name, server, people) {
  const held = [];
  return journeyContender(name, server, async (client, index) => {
    const person = people[index];
    const call = (action, json) =>
      client.send(`${person.instance.url}/api/v1/sessions/${action}`, {
        headers: { 'x-clowk-publishable-key': person.instance.publishable_key },
        json,
      });
    held[index] ??= jsonOf(await call('exchange', { token: signToken(person) })).refresh_token;
    const response = await call('refresh', { refresh_token: held[index] });
    const pair = jsonOf(response);
    check(response, pair.refresh_token !== held[index] && isTokenOf(person, pair.access_token));
    held[index] = pair.refresh_token;
  });
}
