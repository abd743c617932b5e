import { createTenant, newEmail, shared } from './tenant.js';

export const ADMIN_PERMISSIONS = ['org:manage', 'org:members:manage', 'org:sso:manage'];

/** An instance whose organizations are optional, unless its settings say otherwise. */
export function createBusinessTenant(entry = {}, server = shared) {
  return createTenant({ ...entry, settings: { organizations: 'optional', ...entry['settings'] } }, server);
}

/** Posts to the API, and returns the new item's id and fields. */
export async function created(tenant, path, json) {
  const answer = await tenant.api(path, { json });
  if (answer.status !== 201) throw new Error(answer.text);
  return { id: answer.json.id, ...answer.json.data };
}

export const createOrganization = (tenant, fields = {}) =>
  created(tenant, '/organizations', { name: 'Acme', ...fields });

export const addMember = (tenant, organization, userId, roles = ['member']) =>
  created(tenant, `/organizations/${organization.id}/members`, { user_id: userId, roles });

/** With a null organization, it invites to the instance alone. */
export const invite = (tenant, organization, fields = {}) =>
  created(tenant, `${organization ? `/organizations/${organization.id}` : ''}/invitations`, {
    email: newEmail(),
    send_mail: false,
    ...fields,
  });

export async function membersOf(tenant, organization) {
  return (await tenant.api(`/organizations/${organization.id}/members`)).json.map(({ data }) => data);
}
