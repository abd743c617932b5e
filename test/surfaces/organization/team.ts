import { addMember, createOrganization } from '../../support/organizations.js';
import { PASSWORD } from '../../support/tenant.js';
import { Visitor } from '../../support/visitor.js';

/** A new user who has signed in. `open` goes to a page under `/organization`. */
export async function newcomer(tenant, fields = {}) {
  const user = await tenant.createUser({ password: PASSWORD, email_verified: true, ...fields });
  const visitor = new Visitor();
  const signIn = await visitor.open(`${tenant.url}/sign-in?return_to=/account`);
  await signIn.submit({ email: user.email, password: PASSWORD });
  const open = (page = '', params = {}) => visitor.open(tenant.page(`/organization${page}`, params));
  return { ...user, visitor, open };
}

export async function newMember(tenant, organization, roles, fields = {}) {
  const person = await newcomer(tenant, fields);
  await addMember(tenant, organization, person.id, roles);
  return person;
}

/** An organization and its one admin. */
export async function newTeam(tenant, fields = {}) {
  const organization = await createOrganization(tenant, fields);
  return { organization, admin: await newMember(tenant, organization, ['admin']) };
}

export const texts = (page, selector) =>
  page
    .$(selector)
    .toArray()
    .map((element) => page.$(element).text().trim());

export const news = (page) => page.$('[role=status]').text();
