import { type ClaimSubject, valueOfSource } from '#domain/instances/custom-claims.js';
import type { Instance } from '#domain/instances/instance.js';
import { accessOf } from '#domain/instances/roles.js';
import { asciiJson } from './claims.js';

/** How much longer these claims may make a token, as it is sent. */
export const MAX_EXTRA_TOKEN_BYTES = 2048;
/** Base64 writes three bytes as four. */
const MAX_JSON_BYTES = (MAX_EXTRA_TOKEN_BYTES * 3) / 4;

/** As much of a membership as a token draws on. */
export interface TokenMembership {
  organization: NonNullable<ClaimSubject['organization']>;
  roles: readonly string[];
}

type Claim = [name: string, value: unknown];

/** The organization's claims and the instance's custom ones. The largest are left out until the rest fit. */
export function extraClaims(
  instance: Pick<Instance, 'roles' | 'claims'>,
  user: ClaimSubject['user'],
  membership: TokenMembership | null,
): Record<string, unknown> {
  const subject = { user, organization: membership?.organization ?? null };
  const custom = Object.entries(instance.claims)
    .map(([name, source]): Claim => [name, valueOfSource(source, subject)])
    .filter(([, value]) => value !== undefined);
  return Object.fromEntries(fitted([...organizationClaims(instance, membership), ...custom]));
}

function organizationClaims(instance: Pick<Instance, 'roles'>, membership: TokenMembership | null): Claim[] {
  if (!membership) return [];
  const { roles, permissions } = accessOf(instance, membership.roles);
  return [
    ['org_id', membership.organization.id],
    ['org_slug', membership.organization.slug],
    ['org_roles', roles],
    ['org_permissions', permissions],
  ];
}

/** This always succeeds, because the limit on the claims' names leaves room for `org_id` and a list of all the others. */
function fitted(claims: Claim[]): Claim[] {
  const sized = claims.map((claim) => ({ name: claim[0], bytes: bytesOf(claim) }));
  let total = sized.reduce((sum, { bytes }) => sum + bytes, 0);
  if (total <= MAX_JSON_BYTES) return claims;

  const omitted: string[] = [];
  const notice: Claim = ['claims_omitted', omitted];
  for (const { name, bytes } of sized.sort((one, other) => other.bytes - one.bytes)) {
    if (name === 'org_id') continue;
    omitted.push(name);
    total -= bytes;
    if (total + bytesOf(notice) <= MAX_JSON_BYTES) break;
  }
  return [...claims.filter(([name]) => !omitted.includes(name)), notice];
}

/** What a claim adds to the payload. A value that cannot fit in any case is not escaped, since that is slow. */
function bytesOf([name, value]: Claim): number {
  const { length } = JSON.stringify(value);
  return `,"${name}":`.length + (length > MAX_JSON_BYTES ? length : asciiJson(value).length);
}
