import { inTurn, requestContender } from '../harness/load.js';
import { encodeRequest } from '../harness/wire.js';

const PAGE_SIZE = 100;

/** Finds each person by the term that `termFor` gives. */
export function searchContender(name, server, people, termFor) {
  const exchanges = people.map((person) => ({
    request: get(server, person, `/users/search?query=${encodeURIComponent(termFor(person))}`),
    accepts: (body) => JSON.parse(body).some(({ id }) => id === person.sub),
  }));
  return requestContender(name, server, inTurn(exchanges));
}

/** Reads the page that follows each person. Seeded users are a minute apart, which says who must be on it. */
export function pageContender(name, server, people) {
  const exchanges = people.map((person) => ({
    request: get(
      server,
      person,
      `/users?limit=${PAGE_SIZE}&cursor=${person.created_at.getTime()}_${person.sub}`,
    ),
    accepts(body) {
      const last = JSON.parse(body)[PAGE_SIZE - 1];
      return Math.round((person.created_at - Date.parse(last.data.created_at)) / 60_000) === PAGE_SIZE;
    },
  }));
  return requestContender(name, server, inTurn(exchanges));
}

function get({ port }, { instance }, path) {
  const headers = { host: `localhost:${port}`, 'x-clowk-secret-key': instance.secret_key };
  return encodeRequest({ method: 'GET', path: `/api/v1${path}`, headers });
}
