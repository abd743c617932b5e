import { beforeAll, expect, test } from '@jest/globals';
import { ADMIN_PERMISSIONS, createOrganization, membersOf } from '../../support/organizations.js';
import { admin, createTenant, sql } from '../../support/tenant.js';

let tenant;
beforeAll(async () => {
  tenant = await createTenant();
});
const patch = (json, { id } = tenant) => admin(`/instances/${id}`, { method: 'PATCH', json });

test('an instance starts with organizations off, two roles and no claims', () => {
  expect(tenant.data.settings).toMatchObject({ organizations: 'off', allow_organization_creation: true });
  expect([tenant.data.roles, tenant.data.claims]).toEqual([{ admin: ADMIN_PERMISSIONS, member: [] }, {}]);
});

test('roles and claims are replaced as a whole, and kept by other changes', async () => {
  await patch({ roles: { one: ['a'] }, claims: { one: 'name' } });
  const fields = {
    roles: { 'org:owner': ['invoices:*'] },
    claims: { 'https://app.example/tier': 'organization.metadata.billing.tier', legacy_id: 'external_id' },
  };
  await patch(fields);
  const { roles, claims } = (await patch({ branding: {} })).json.data;
  expect({ roles, claims }).toEqual(fields);
});

const RESERVED =
  'org_id org_anything ORG_ROLES act acr sid scope client_id sub exp aud nonce role session_id email';
test.each([
  ...[...RESERVED.split(' '), 'claims_omitted', 'toJSON', 'hasOwnProperty', 'two words'].map((name) => [
    `claims.${name}`,
    { claims: { [name]: 'metadata.plan' } },
  ]),
  ...['password', 'metadata.', 'metadata..plan', 'name.length', '{{user.id}}', 'constructor', 1, null].map(
    (source) => ['claims.plan', { claims: { plan: source } }],
  ),
  ['roles', { roles: {} }],
  ['roles', { roles: ['admin'] }],
  ['roles.two words', { roles: { 'two words': [] } }],
  ['roles.admin', { roles: { admin: 'org:manage' } }],
  ['roles.admin', { roles: { admin: ['two words'] } }],
])('a bad %s is refused: %j', async (field, changes) => {
  const { status, json } = await patch(changes);
  expect([status, json.field]).toEqual([400, field]);
});

test('roles that cannot be read grant nothing until they are saved again', async () => {
  const own = await createTenant();
  const organization = await createOrganization(own, { created_by: (await own.createUser()).id });
  await sql(`UPDATE instances SET roles = '{"admin": 1}', claims = '[]' WHERE id = $1`, [own.id]);
  expect((await patch({ branding: {} }, own)).json.data.damage.map(({ part }) => part)).toEqual([
    'roles',
    'claims',
  ]);
  expect(await membersOf(own, organization)).toMatchObject([{ permissions: [] }]);
  expect((await patch({ roles: null, claims: null }, own)).json.data.damaged).toBe(false);
  expect(await membersOf(own, organization)).toMatchObject([{ permissions: ADMIN_PERMISSIONS }]);
});
