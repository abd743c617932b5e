import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, expect, test } from '@jest/globals';
import { Webhook } from 'standardwebhooks';
import { eventually } from '../../support/http.js';
import { addMember, createOrganization, created, invite } from '../../support/organizations.js';
import { listen } from '../../support/server.js';
import { admin, createTenant, ownServer, sql } from '../../support/tenant.js';

const SECRET = `whsec_${btoa('a secret of thirty-two bytes....')}`;
const servers = [];
afterAll(() => servers.forEach((server) => server.close().closeAllConnections()));

/** Verifies each message with the reference library. With `status` null it never answers. */
async function startReceiver(status = 200) {
  const receiver = { status, seen: [], accepted: [], url: '' };
  const server = createServer(async (request, response) => {
    const message = {
      id: request.headers['webhook-id'],
      ...new Webhook(SECRET).verify(await text(request), request.headers),
    };
    receiver.seen.push(message);
    if (receiver.status === 200) receiver.accepted.push(message);
    if (receiver.status) response.writeHead(receiver.status).end();
  });
  servers.push(server);
  receiver.url = `http://127.0.0.1:${await listen(server)}/hooks`;
  return receiver;
}

const hooked = ({ url }, events = undefined, server = undefined) =>
  createTenant({ webhooks: [{ url, secret: SECRET, events }] }, server);
const types = (messages) => messages.map(({ type }) => type).sort();

test('each kind of event arrives once, signed', async () => {
  const receiver = await startReceiver();
  const tenant = await hooked(receiver);
  const { sub, email, session_id } = (await tenant.signInWith('google')).claims;
  await tenant.updateUser(sub, { role: 'admin' });
  await eventually(() =>
    expect(types(receiver.accepted)).toEqual(['session.created', 'user.created', 'user.updated']),
  );
  await tenant.api(`/users/${sub}`, { method: 'DELETE' });
  await eventually(() => expect(receiver.accepted).toHaveLength(5));
  expect(Object.fromEntries(receiver.accepted.map(({ type, data }) => [type, data]))).toMatchObject({
    'user.created': { id: sub, email, providers: ['google'], role: null },
    'user.updated': { id: sub, role: 'admin' },
    'user.deleted': { id: sub },
    'session.created': { session_id, user_id: sub },
    'session.revoked': { session_id, reason: 'user_deleted' },
  });
});

test('a refused change sends nothing, and a webhook gets only its own events', async () => {
  const receiver = await startReceiver();
  const tenant = await hooked(receiver, ['user.created']);
  const { email } = (await tenant.signInWith('google')).claims;
  expect((await tenant.api('/users', { json: { email } })).status).toBe(409);
  expect(await tenant.count('deliveries')).toBe(1);
});

test('failures are retried for over a day, logged, and can be replayed under the same id', async () => {
  const receiver = await startReceiver(500);
  const tenant = await hooked(receiver);
  const base = `/instances/${tenant.id}/webhooks/${(await admin(`/instances/${tenant.id}/webhooks`)).json[0].id}`;
  const latest = async () => (await admin(`${base}/deliveries`)).json[0];
  await admin(`${base}/test`, { json: {} });

  let waited = 0;
  for (let attempts = 1; (await latest()).data.status === 'pending'; attempts++) {
    await eventually(async () => expect((await latest()).data.attempts).toBeGreaterThanOrEqual(attempts));
    const next = (await latest()).data.next_attempt_at;
    if (next) waited += Date.parse(next) - Date.now();
    await sql('UPDATE deliveries SET due_at = now() WHERE instance_id = $1 AND due_at IS NOT NULL', [
      tenant.id,
    ]);
  }
  const { id, data } = await latest();
  expect([data.status, data.last_result, waited > 86_400_000]).toEqual(['failed', 'HTTP 500', true]);

  receiver.status = 200;
  await admin(`${base}/deliveries/${id}/replay`, { json: {} });
  await eventually(async () => expect((await latest()).data.status).toBe('delivered'));
  expect(new Set(receiver.seen.map((message) => message.id))).toEqual(new Set([id]));
});

test('a receiver that hangs holds a few requests, while sign-in and other tenants go on', async () => {
  const [slow, quick] = [await startReceiver(null), await startReceiver()];
  const [stuck, other] = [await hooked(slow), await hooked(quick)];
  await Promise.all(Array.from({ length: 20 }, () => stuck.signInWith('google')));
  await other.createUser();
  await eventually(() => expect(quick.accepted).toHaveLength(1));
  expect(slow.seen.length).toBeLessThan(20);
  await stuck.change({ webhooks: [] });
});

test('no event is lost when the server is killed between commit and delivery', async () => {
  const [receiver, server] = [await startReceiver(null), await ownServer()];
  const tenant = await hooked(receiver, undefined, server);
  const users = await Promise.all(Array.from({ length: 12 }, () => tenant.createUser()));
  await server.stop('SIGKILL');
  receiver.status = 200;
  await ownServer(server.env);
  await eventually(
    () =>
      expect(new Set(receiver.accepted.map(({ data }) => data.id))).toEqual(
        new Set(users.map(({ id }) => id)),
      ),
    40_000,
  );
});

test('a webhook cannot reach loopback unless the operator allows it', async () => {
  const [receiver, server] = [
    await startReceiver(),
    await ownServer({ CLOWK_ALLOW_PRIVATE_NETWORKS: 'false' }),
  ];
  await (await hooked(receiver, undefined, server)).createUser();
  await eventually(async () =>
    expect((await sql('SELECT last_result FROM deliveries', [], server))[0].last_result).toContain(
      'private address',
    ),
  );
  expect(receiver.seen).toEqual([]);
});

test('each change to an organization is a webhook and an event, without the invitation’s link', async () => {
  const receiver = await startReceiver();
  const tenant = await hooked(receiver);
  const user = await tenant.createUser();
  const organization = await createOrganization(tenant);
  const path = `/organizations/${organization.id}`;
  await addMember(tenant, organization, user.id);
  const invitation = await invite(tenant, organization);
  await created(tenant, `${path}/domains`, { domain: 'acme.test' });
  const [member, domain] = [`${path}/members/${user.id}`, `${path}/domains/acme.test`];
  for (const [at, json] of [
    [path, { name: 'Renamed' }],
    [member, { roles: ['admin'] }],
    [domain, { verified: true }],
  ])
    await tenant.api(at, { method: 'PATCH', json });
  for (const at of [`/users/${user.id}`, `${path}/invitations/${invitation.id}`, domain, path])
    await tenant.api(at, { method: 'DELETE' });

  const organization_id = organization.id;
  const expected = {
    'organization.created': { id: organization_id, slug: 'acme' },
    'organization.updated': { name: 'Renamed' },
    'organization.deleted': { id: organization_id },
    'organization.domain_added': { organization_id, domain: 'acme.test', verified: false },
    'organization.domain_updated': { verified: true },
    'organization.domain_removed': { domain: 'acme.test' },
    'membership.created': {},
    'membership.updated': {},
    'membership.deleted': { organization_id, user_id: user.id, reason: 'user_deleted' },
    'invitation.created': { organization_id, email: invitation.email, status: 'pending' },
    'invitation.revoked': { id: invitation.id, status: 'revoked' },
  };
  await eventually(() =>
    expect(Object.fromEntries(receiver.accepted.map(({ type, data }) => [type, data]))).toMatchObject(
      expected,
    ),
  );
  const events = (await tenant.api('/events')).json.map(({ data }) => data);
  expect(types(events)).toEqual(expect.arrayContaining(Object.keys(expected)));
  expect(JSON.stringify([events, receiver.accepted])).not.toContain(
    new URL(invitation.url).searchParams.get('key'),
  );
  expect(JSON.stringify(events)).not.toContain('@');
  expect(
    (await tenant.api(`/events?query=organization_id:${organization_id} type:invitation.*`)).json,
  ).toHaveLength(2);
});
