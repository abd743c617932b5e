import { InvalidInput } from '#platform/validation/public-error.js';
import { excerpt } from '#platform/validation/text.js';

/** The permissions of each role that a member of an organization may hold. */
export type Roles = Readonly<Record<string, readonly string[]>>;

/** What some roles amount to. */
export interface Access {
  roles: string[];
  permissions: string[];
}

export const MANAGE_ORGANIZATION = 'org:manage';
export const MANAGE_MEMBERS = 'org:members:manage';
export const MANAGE_SSO = 'org:sso:manage';
/** The permissions that Clowk's own pages obey. Any other is the app's. */
export const CLOWK_PERMISSIONS = [MANAGE_ORGANIZATION, MANAGE_MEMBERS, MANAGE_SSO] as const;

export const DEFAULT_ROLES: Roles = { admin: CLOWK_PERMISSIONS, member: [] };

export const MAX_ROLES = 100;
export const MAX_PERMISSIONS_OF_ROLE = 500;
const MAX_PERMISSIONS_IN_ALL = 5_000;
const ROLE_NAME = /^[a-z0-9][\w.:-]{0,63}$/i;
const PERMISSION = /^[\w.:*/-]{1,100}$/;

/** A role that the instance no longer defines counts for nothing. */
export function accessOf(instance: { roles: Roles }, storedRoles: readonly string[]): Access {
  const roles = storedRoles.filter((role) => Object.hasOwn(instance.roles, role));
  return { roles, permissions: [...new Set(roles.flatMap((role) => instance.roles[role] ?? []))] };
}

/** The roles that someone with these permissions may grant or remove: those that hold nothing beyond them. */
export function grantableRoles(instance: { roles: Roles }, permissions: readonly string[]): string[] {
  const held = new Set(permissions);
  return Object.entries(instance.roles).flatMap(([role, needed]) => (isWithin(held, needed) ? role : []));
}

/** The first of some stored roles that someone with these permissions may not grant or remove. */
export function roleBeyond(
  instance: { roles: Roles },
  permissions: readonly string[],
  storedRoles: readonly string[],
): string | undefined {
  const held = new Set(permissions);
  return accessOf(instance, storedRoles).roles.find((role) => !isWithin(held, instance.roles[role]));
}

function isWithin(held: ReadonlySet<string>, needed: readonly string[] = []): boolean {
  return needed.every((permission) => held.has(permission));
}

export function rolesWith(instance: { roles: Roles }, permission: string): string[] {
  return Object.entries(instance.roles).flatMap(([role, held]) => (held.includes(permission) ? role : []));
}

/** What a new member gets when nobody names a role. */
export function memberRoles(instance: { roles: Roles }): string[] {
  return accessOf(instance, ['member']).roles;
}

/** What the creator of an organization gets: `admin` or, failing that, the role with most of Clowk's permissions. */
export function creatorRoles(instance: { roles: Roles }): string[] {
  if (Object.hasOwn(instance.roles, 'admin')) return ['admin'];
  const weight = (role: string): number =>
    CLOWK_PERMISSIONS.filter((permission) => instance.roles[role]?.includes(permission)).length;
  const [strongest] = Object.keys(instance.roles).sort((one, other) => weight(other) - weight(one));
  return strongest !== undefined && weight(strongest) > 0 ? [strongest] : memberRoles(instance);
}

/** Checks the instance field `roles`. */
export function parseRoles(input: Record<string, unknown>): Roles {
  const entries = Object.entries(input);
  if (entries.length === 0 || entries.length > MAX_ROLES)
    throw new InvalidInput('roles', `must define from 1 to ${MAX_ROLES} roles`);
  const roles = entries.map(([role, permissions]) => [role, parseRole(role, permissions)] as const);
  if (roles.reduce((sum, [, permissions]) => sum + permissions.length, 0) > MAX_PERMISSIONS_IN_ALL)
    throw new InvalidInput('roles', `must list at most ${MAX_PERMISSIONS_IN_ALL} permissions in all`);
  return Object.fromEntries(roles);
}

function parseRole(role: string, permissions: unknown): string[] {
  const field = `roles.${excerpt(role)}`;
  if (!ROLE_NAME.test(role))
    throw new InvalidInput(
      field,
      'must have no spaces, start with a letter or digit, and be at most 64 ASCII letters, digits and any of _ . : -',
    );
  if (!Array.isArray(permissions) || permissions.length > MAX_PERMISSIONS_OF_ROLE)
    throw new InvalidInput(field, `must be a list of at most ${MAX_PERMISSIONS_OF_ROLE} permissions`);
  if (!permissions.every((each): each is string => typeof each === 'string' && PERMISSION.test(each)))
    throw new InvalidInput(
      field,
      'entries must have no spaces, and be 1 to 100 ASCII letters, digits and any of _ . : * / -',
    );
  return [...new Set(permissions)];
}
