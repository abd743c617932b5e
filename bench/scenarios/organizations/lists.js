import { check, withClient } from '../../harness/client.js';
import { CALLBACK } from '../../harness/clowk.js';
import { inTurn, requestContender } from '../../harness/load.js';
import { encodeRequest } from '../../harness/wire.js';
import { PASSWORD, openSignInForm, seedPasswords } from '../../workloads/sign-in.js';

/** The lists of the API, and the hosted pages as the admin of every organization sees them. */
export async function listContenders(server, { admin, sample, organizations }) {
  const { instance } = server;
  const headers = {
    host: new URL(instance.url).host,
    'x-clowk-secret-key': instance.secret_key,
    cookie: await signIn(server, admin),
  };
  const get = (path, query, accepts) => ({
    request: encodeRequest({ method: 'GET', path: `${path}?${new URLSearchParams(query)}`, headers }),
    accepts,
  });
  const has = (text) => (body) => body.includes(text);
  const isFullPage = (body) => JSON.parse(body).length === 100;
  const isEmpty = (body) => body === '[]';

  const [largest] = organizations;
  const members = `/api/v1/organizations/${largest.slug}/members`;
  const inLargest = { organization: largest.id };
  const toApp = { redirect_uri: CALLBACK };
  const older = sample.toSorted((one, other) => one.created_at - other.created_at).slice(20, 100);
  const lists = {
    'Members, first page': [get(members, {}, isFullPage)],
    'Members, a deep page': older.map(({ id, created_at }) =>
      get(members, { cursor: `${created_at.getTime()}_${id}` }, isFullPage),
    ),
    'Members, by address': sample.map(({ id, email }) => get(members, { query: `email:${email}` }, has(id))),
    'Members, by part of a name': sample.map(({ id, name }) =>
      get(members, { query: `person:*${name.slice(-6)}*` }, has(id)),
    ),
    'Members, by a role that none has': [get(members, { query: 'role:auditor' }, isEmpty)],
    'Organizations of a user': [get(`/api/v1/users/${admin.id}/organizations`, {}, isFullPage)],
    'Picker page': [get('/choose-organization', toApp, has('Company '))],
    'Picker page, search': organizations.map(({ id, name }) =>
      get('/choose-organization', { ...toApp, q: name.slice(-6) }, has(id)),
    ),
    '/organization': [get('/organization', inLargest, has(largest.name))],
    '/organization/list': [get('/organization/list', {}, has('Company '))],
    '/organization/members': [get('/organization/members', inLargest, has(admin.email))],
    '/organization/members, search': sample.map(({ email }) =>
      get('/organization/members', { ...inLargest, q: email.slice(0, 8) }, has(email)),
    ),
  };
  return Object.entries(lists).map(([name, exchanges]) => requestContender(name, server, inTurn(exchanges)));
}

/** Returns the session's cookie. */
async function signIn(server, { email }) {
  await seedPasswords(server);
  return withClient(async (client) => {
    const submit = await openSignInForm(client, server.instance);
    const response = await submit(client, email, PASSWORD);
    const cookie = /\r\nset-cookie: ([^=]*session=[^;]+)/i.exec(response.head)?.[1];
    check(response, cookie);
    return cookie;
  });
}
