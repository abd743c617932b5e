import { isRecord } from '#platform/validation/parse-input.js';
import { InvalidInput } from '#platform/validation/public-error.js';
import { excerpt, isPlainText } from '#platform/validation/text.js';

/** The source of each claim that the instance adds to its tokens. */
export type CustomClaims = Readonly<Record<string, string>>;

/** What claims are read from. */
export interface ClaimSubject {
  user: {
    id: string;
    email: string;
    emailVerifiedAt: Date | null;
    name: string | null;
    avatarUrl: string | null;
    role: string | null;
    externalId: string | null;
    metadata: unknown;
  };
  organization: {
    id: string;
    name: string;
    slug: string;
    externalId: string | null;
    metadata: unknown;
  } | null;
}

const SOURCES: Record<string, (subject: ClaimSubject) => unknown> = {
  id: ({ user }) => user.id,
  email: ({ user }) => user.email,
  email_verified: ({ user }) => user.emailVerifiedAt !== null,
  name: ({ user }) => user.name,
  avatar_url: ({ user }) => user.avatarUrl,
  role: ({ user }) => user.role,
  external_id: ({ user }) => user.externalId,
  metadata: ({ user }) => user.metadata,
  'organization.id': ({ organization }) => organization?.id,
  'organization.name': ({ organization }) => organization?.name,
  'organization.slug': ({ organization }) => organization?.slug,
  'organization.external_id': ({ organization }) => organization?.externalId,
  'organization.metadata': ({ organization }) => organization?.metadata,
};

/** Either `metadata` may be followed by keys, as in `metadata.plan`. */
export const CLAIM_SOURCES = Object.keys(SOURCES);
export const MAX_CLAIMS = 50;
/** A token must have room to name every claim in `claims_omitted`. */
export const MAX_NAMES_LENGTH = 1_200;

const CLAIM_NAME = /^[a-z][\w.:/#~-]{0,99}$/i;
export const MAX_SOURCE_LENGTH = 200;
const WITHIN_METADATA = /^((?:organization\.)?metadata)((?:\.[^.]+)+)$/;

/** The names that Clowk, JWT, OAuth and OpenID Connect give a meaning to, and those that would confuse a JavaScript reader. */
const RESERVED = new Set(
  `iss sub aud exp nbf iat jti typ cnf act may_act acr amr azp sid nonce auth_time at_hash c_hash s_hash sub_jwk sub_id events
  scope scp client_id active token_type username authorization_details
  name given_name family_name middle_name nickname preferred_username profile picture website email email_verified gender
  birthdate zoneinfo locale phone_number phone_number_verified address updated_at
  avatar_url provider instance_id app_id session_id role claims_omitted
  constructor prototype tojson tostring valueof then`.split(/\s+/),
);

/** Checks the instance field `claims`. */
export function parseCustomClaims(input: Record<string, unknown>): CustomClaims {
  const entries = Object.entries(input);
  if (entries.length > MAX_CLAIMS) throw new InvalidInput('claims', `must have at most ${MAX_CLAIMS} claims`);
  const claims = Object.fromEntries(entries.map(([claim, source]) => [claim, parseClaim(claim, source)]));
  if (Object.keys(claims).join('').length > MAX_NAMES_LENGTH)
    throw new InvalidInput('claims', `must have names of at most ${MAX_NAMES_LENGTH} characters in all`);
  return claims;
}

function parseClaim(claim: string, source: unknown): string {
  const field = `claims.${excerpt(claim)}`;
  if (!CLAIM_NAME.test(claim))
    throw new InvalidInput(
      field,
      'must have no spaces, start with a letter, and be at most 100 ASCII letters, digits and any of _ . : / # ~ -',
    );
  if (RESERVED.has(claim.toLowerCase()) || /^org_/i.test(claim) || claim in Object.prototype)
    throw new InvalidInput(field, 'is a reserved name; choose another');
  if (typeof source === 'string' && isSource(source)) return source;
  throw new InvalidInput(
    field,
    `must be one of: ${CLAIM_SOURCES.join(', ')}; or a path within either metadata, such as metadata.plan`,
  );
}

export function isSource(source: string): boolean {
  if (source.length > MAX_SOURCE_LENGTH) return false;
  return Object.hasOwn(SOURCES, source) || (WITHIN_METADATA.test(source) && isPlainText(source));
}

/** Undefined when the source has no value, and for a source that only a newer release knows. */
export function valueOfSource(source: string, subject: ClaimSubject): unknown {
  const [, root = source, path = ''] = WITHIN_METADATA.exec(source) ?? [];
  let value = Object.hasOwn(SOURCES, root) ? SOURCES[root]?.(subject) : undefined;
  for (const key of path.split('.').slice(1))
    value = isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return value ?? undefined;
}

export function isOrganizationSource(source: string): boolean {
  return source.startsWith('organization.');
}

/**
 * Whether end users choose a source's value, so that an app must not grant anything by it. `before_import` is for the
 * places where an import puts what users could edit in the system that they came from.
 */
export function isUserEditable(source: string): 'now' | 'before_import' | null {
  if (['email', 'name', 'avatar_url', 'organization.name', 'organization.slug'].includes(source))
    return 'now';
  return /^metadata(?:$|\.(?:user_metadata|unsafe_metadata|attributes|url)(?:\.|$))/.test(source)
    ? 'before_import'
    : null;
}
