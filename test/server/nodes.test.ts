import { readdirSync } from 'node:fs';
import { beforeAll, expect, test } from '@jest/globals';
import { createDatabase } from '../support/database.js';
import { runEveryFlow } from '../support/every-flow.js';
import { eventually, http } from '../support/http.js';
import {
  createBusinessTenant,
  createOrganization,
  addMember,
  invite,
  membersOf,
} from '../support/organizations.js';
import { ROOT, freePort } from '../support/server.js';
import { admin, createTenant, newEmail, ownServer, sql } from '../support/tenant.js';
import { Visitor } from '../support/visitor.js';
import { newcomer } from '../surfaces/organization/team.js';
import { roundRobin } from './proxies.js';

let nodes, proxy;

beforeAll(async () => {
  const ports = [await freePort(), await freePort()];
  proxy = await roundRobin(ports);
  const env = {
    DATABASE_URL: await createDatabase(),
    CLOWK_URL: `http://localhost:${proxy.port}`,
    CLOWK_DRAIN_SECONDS: '1',
  };
  nodes = await Promise.all(ports.map((port) => ownServer({ ...env, PORT: String(port) })));
});

const atNode = (node, tenant, path, options = {}) =>
  http(`http://127.0.0.1:${node.port}${path}`, {
    ...options,
    headers: { host: new URL(tenant.url).host, ...options['headers'] },
  });

test('simultaneous first starts migrate and provision once', async () => {
  const applied = await sql('SELECT migration_name AS name FROM _prisma_migrations ORDER BY 1', [], nodes[0]);
  expect(applied.map(({ name }) => name)).toEqual(
    readdirSync(`${ROOT}/prisma/migrations`).filter((name) => /^\d/.test(name)),
  );
  expect(nodes.filter((node) => node.stdout.includes('sk_test_'))).toHaveLength(1);
});

test('every step of every flow may land on either node', async () => {
  await runEveryFlow(nodes[0]);
  expect(nodes.map(({ port }) => proxy.served.get(port) > 20)).toEqual([true, true]);
});

test('a limit is shared', async () => {
  const tenant = await createTenant({ settings: { sign_in_attempts_per_minute: 3 } }, nodes[0]);
  const page = await new Visitor().open(tenant.page('/sign-in'));
  const statuses = [];
  for (let i = 0; i < 4; i++)
    statuses.push((await page.submit({ email: newEmail(), password: 'not the password' })).status);
  expect(statuses.map((status) => status === 429)).toEqual([false, false, false, true]);
});

test('a change of settings or keys reaches every node’s cache', async () => {
  const tenant = await createTenant({}, nodes[0]);
  const headers = { 'x-clowk-secret-key': tenant.secretKey };
  const state = () =>
    Promise.all(
      nodes.map(async (node) => [
        (await atNode(node, tenant, '/sign-in?redirect_uri=https://app.example/cb')).status,
        (await atNode(node, tenant, '/api/v1/users', { headers })).status,
      ]),
    );
  expect(await state()).toEqual([
    [200, 200],
    [200, 200],
  ]);
  await tenant.change({ redirect_uris: ['https://other.example/cb'] });
  await admin(`/instances/${tenant.id}/keys/secret`, { json: {} }, nodes[0]);
  await admin(`/instances/${tenant.id}/keys/secret/activate`, { json: { grace_seconds: 0 } }, nodes[0]);
  await eventually(
    async () =>
      expect(await state()).toEqual([
        [400, 401],
        [400, 401],
      ]),
    3_000,
  );
});

/** Presses a button on each page at the same moment, at each node in turn. */
async function pressAtOnce(tenant, pages, label) {
  const requests = await Promise.all(
    pages.map(async (page) => {
      const { action, form, headers } = page.form({}, label);
      const cookie = await page.visitor.jar.getCookieString(action);
      return [action.slice(tenant.url.length), { form, headers: { ...headers, cookie } }];
    }),
  );
  return Promise.all(requests.map((request, index) => atNode(nodes[index % 2], tenant, ...request)));
}

test('an invitation that is accepted on both nodes at once has one winner', async () => {
  const tenant = await createBusinessTenant({}, nodes[0]);
  const guest = await newcomer(tenant);
  for (let round = 1; round <= 4; round++) {
    const organization = await createOrganization(tenant);
    const page = await guest.visitor.open((await invite(tenant, organization, { email: guest.email })).url);
    const answers = await pressAtOnce(tenant, Array(6).fill(page), 'Accept');
    expect(answers.filter(({ headers }) => String(headers.location).includes('token='))).toHaveLength(1);
    expect(answers.filter(({ status }) => status >= 500)).toEqual([]);
    expect(await membersOf(tenant, organization)).toHaveLength(1);
    expect((await tenant.api('/events?query=type:invitation.accepted')).json).toHaveLength(round);
  }
});

test('of two admins who leave, or remove each other, on two nodes at once, one stays', async () => {
  const tenant = await createBusinessTenant({}, nodes[0]);
  const admins = [await newcomer(tenant), await newcomer(tenant)];
  for (let round = 0; round < 8; round++) {
    const organization = await createOrganization(tenant);
    for (const { id } of admins) await addMember(tenant, organization, id, ['admin']);
    const isLeaving = round % 2 === 0;
    const pages = await Promise.all(
      admins.map((each, n) =>
        each.open(isLeaving ? '/leave' : `/members/${admins[1 - n].id}/remove`, {
          organization: organization.id,
        }),
      ),
    );
    const answers = await pressAtOnce(tenant, pages, isLeaving ? 'Leave' : 'Remove');
    expect(answers.map(({ status }) => status).sort()).toEqual([303, isLeaving ? 409 : 404]);
    expect(await membersOf(tenant, organization)).toMatchObject([{ roles: ['admin'] }]);
  }
});

test('a rolling restart drops no request', async () => {
  const tenant = await createTenant({}, nodes[0]);
  const outcomes = new Set();
  let restarting = true;
  const load = [1, 2].map(async () => {
    while (restarting) outcomes.add((await tenant.api('/users', { json: { email: newEmail() } })).status);
  });
  const ports = proxy.ports;
  for (const [index, node] of nodes.entries()) {
    const stopped = node.stop();
    await eventually(async () => expect((await atNode(node, tenant, '/readyz')).status).toBe(503));
    ports.splice(ports.indexOf(node.port), 1);
    expect(await stopped).toBe(0);
    nodes[index] = await ownServer(node.env);
    ports.push(node.port);
  }
  restarting = false;
  await Promise.all(load);
  expect([...outcomes]).toEqual([201]);
});
