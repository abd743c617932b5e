import { beforeAll, expect, test } from '@jest/globals';
import { en } from '#platform/ui/messages/en.js';
import { startNameServer } from '../../support/name-server.js';
import { invite } from '../../support/organizations.js';
import { freePort } from '../../support/server.js';
import { CALLBACK, PASSWORD, Tenant, admin, newEmail, ownServer, sql } from '../../support/tenant.js';
import { Visitor } from '../../support/visitor.js';
import { newTeam, newcomer, news, texts } from './team.js';

const { refusals, done } = en.organization;
const txt = new Map();

/** The server has one host for its instance and the dashboard, a DNS server of its own, and no mail. */
let server, shop;
beforeAll(async () => {
  const port = String(await freePort());
  server = await ownServer({
    PORT: port,
    CLOWK_URL: `http://auth.test:${port}`,
    CLOWK_DEFAULT_INSTANCE: 'shop',
    CLOWK_DNS_SERVERS: await startNameServer(txt),
    SMTP_URL: '',
  });
  const [{ id, data }] = (await admin('/instances', {}, server)).json;
  shop = new Tenant({ id, ...data, secret_key: /sk_live_\w+/.exec(server.stdout)[0] }, server);
  await sql("INSERT INTO custom_domains VALUES ($1, $2, '', $2)", [id, 'id.shop.test'], server);
  await shop.change({ redirect_uris: [CALLBACK], settings: { organizations: 'optional' } });
});

test.each(['auth.test', 'id.shop.test'])('at %s, a sign-in and a change stay on that host', async (host) => {
  const { email } = (await newTeam(shop)).admin;
  const origin = `http://${host}:${server.port}`;
  const page = await (
    await new Visitor().open(`${origin}/organization`)
  ).submit({ email, password: PASSWORD });
  const saved = await page.submit({ name: 'Renamed' });
  const members = await saved.click('Members');
  expect([news(saved), members.url.split('?')[0]]).toEqual([done.saved, `${origin}/organization/members`]);
});

test('without mail, nobody is asked to confirm their address', async () => {
  const person = await newcomer(shop, { email_verified: false });
  const pages = [await person.open('/list'), await person.visitor.open(shop.page('/choose-organization'))];
  for (const page of pages)
    expect([page.status, page.html.includes('confirm-address')]).toEqual([200, false]);
});

test('the dashboard’s own host has no such page', async () => {
  expect((await new Visitor().open(`http://app.auth.test:${server.port}/organization`)).status).toBe(404);
});

test('a domain is verified by the record that the page shows, for one organization only', async () => {
  const claim = async () =>
    (await (await newTeam(shop)).admin.open('/domains')).submit({ domain: 'acme.example' });
  const [ours, theirs] = [await claim(), await claim()];
  const early = await ours.submit({}, 'Verify');
  expect([early.status, early.alert]).toEqual([422, refusals.txt_record_missing]);

  const [[name, value], [, theirValue]] = [texts(ours, 'pre'), texts(theirs, 'pre')];
  txt.set(name, [value, theirValue]);
  const verified = await ours.submit({}, 'Verify');
  expect([news(verified), texts(verified, '.item .badge')]).toEqual([done.domainVerified, ['Verified']]);
  expect((await theirs.submit({}, 'Verify')).alert).toBe(refusals.domain_taken);
});

test('without mail, the page says so, and offers only to withdraw', async () => {
  const team = await newTeam(shop);
  await invite(shop, team.organization);
  const page = await team.admin.open('/invitations');
  expect([news(page), texts(page, 'button')]).toEqual([refusals.mail_unavailable, ['Withdraw']]);
  const refused = await page.submit({ intent: 'invite', email: newEmail(), role: 'member' });
  expect([refused.status, refused.alert]).toEqual([409, refusals.mail_unavailable]);
});
