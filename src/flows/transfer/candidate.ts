import { type PasswordHash, parseForeignHash } from '#domain/credentials/foreign-hashes.js';
import { NATIVE_SCHEME } from '#domain/credentials/password-hasher.js';
import type { Connection } from '#domain/instances/instance.js';
import { isPlaceholder, normalizeEmail, placeholderEmail } from '#domain/users/email-address.js';
import { MAX_NAME_LENGTH, cleanAvatarUrl, cleanName } from '#domain/users/profile.js';
import { ROLE, assertStorableMetadata } from '#domain/users/user-input.js';
import type { ExternalIdentity } from '#domain/users/user.js';
import type { Vault } from '#platform/crypto/vault.js';
import { InvalidInput } from '#platform/validation/public-error.js';
import { excerpt, isUuid } from '#platform/validation/text.js';
import { type ImportedPasskey, type TwoStep, checkPasskeys, checkTwoStep } from './factors.js';
import type { RowContext, SourceUser } from './formats/format.js';
import { matchIdentities } from './identities.js';
import { type WantedMembership, toWanted } from './memberships/wanted-membership.js';
import type { Fields } from './reading/fields.js';
import { checkId } from './reading/source-id.js';
import type { Sign, SignKind } from './signs.js';

const MAX_PLAIN_PASSWORD_LENGTH = 1024;

/** A row that has passed every check that needs no database. Whatever is in it can be stored. */
export interface Candidate {
  row: number;
  /** The source's id, when it is a UUID. */
  id: string | null;
  /** From Clowk's own export, where an equal id means the same user. */
  own: boolean;
  externalId: string | null;
  /** Null when the row has neither an address nor an identity, and so can only complete a user. */
  email: string | null;
  verifiedAt: Date | null;
  name: string | null;
  avatarUrl: string | null;
  role: string | null;
  blocked: boolean;
  metadata: object | null;
  createdAt: Date | null;
  password: PasswordHash | null;
  /** The importer replaces it with `password` before the row is planned. */
  plainPassword: string | null;
  mustChangePassword: boolean;
  identities: ExternalIdentity[];
  /** Identities that the user could have forged. They are stored, sign nobody in, and give way to any other. */
  claims: ExternalIdentity[];
  /** The signs for which the user is blocked. */
  hold: Sign[];
  /** What lifts an earlier hold: the kinds of sign that the operator allows, and the `fieldKey` of each column. */
  lifts: { allowed: readonly SignKind[]; columns: readonly string[] };
  twoStep: TwoStep | null;
  passkeys: ImportedPasskey[];
  memberships: WantedMembership[];
}

export interface CheckContext extends RowContext {
  vault: Vault;
  connections: readonly Connection[];
}

/** Applies the rules and limits that the API applies. */
export function toCandidate(row: number, user: SourceUser, fields: Fields, context: CheckContext): Candidate {
  const match = (unproven: boolean): ExternalIdentity[] =>
    matchIdentities(
      (user.identities ?? []).filter((each) => (each.unproven ?? false) === unproven),
      context.connections,
      context.note,
    );
  const identities = match(false);
  const email = user.completesOnly ? null : (addressOf(user) ?? identities[0]?.placeholder ?? null);
  const [name, avatarUrl] = [cleanName(user.name), cleanAvatarUrl(user.avatarUrl)];
  if ((user.name?.length ?? 0) > MAX_NAME_LENGTH)
    for (const part of ['name', 'first_name', 'last_name'] as const)
      fields.lose(part, `The name was cut to ${MAX_NAME_LENGTH} characters`);
  if (user.avatarUrl !== undefined && avatarUrl === null)
    fields.lose('avatar_url', 'It is not a web address that Clowk can keep');
  if ((user.plainPassword?.length ?? 0) > MAX_PLAIN_PASSWORD_LENGTH)
    throw new InvalidInput('password', `must be at most ${MAX_PLAIN_PASSWORD_LENGTH} characters`);
  const { allowed } = context.options;
  if (user.role !== undefined && !ROLE.test(user.role))
    throw new InvalidInput(
      'role',
      'must be at most 64 printable ASCII characters, with no quotes or backslashes',
    );
  const metadata = user.metadata && Object.keys(user.metadata).length > 0 ? user.metadata : null;
  if (metadata) assertStorableMetadata(metadata);
  return {
    row,
    id: user.id !== undefined && isUuid(user.id) ? user.id.toLowerCase() : null,
    own: user.own !== undefined,
    externalId: checkId('id', user.externalId ?? user.id),
    email,
    name,
    avatarUrl,
    role: user.role ?? null,
    blocked: user.blocked ?? false,
    metadata,
    createdAt: user.createdAt ?? null,
    password: passwordOf(user, context.vault),
    plainPassword: user.plainPassword ?? null,
    mustChangePassword: user.mustChangePassword ?? false,
    identities,
    claims: match(true),
    hold: (user.signs ?? []).filter(({ kind }) => !allowed.includes(kind)),
    lifts: { allowed, columns: user.completesOnly ? [] : fields.shape.keys },
    twoStep: checkTwoStep(user),
    passkeys: checkPasskeys(user),
    memberships: user.memberships?.map(toWanted) ?? [],
    verifiedAt: email === null || isPlaceholder(email) ? null : verifiedAt(user, context),
  };
}

function addressOf({ email, own }: SourceUser): string | null {
  if (email === undefined) return null;
  if (own && isPlaceholder(email)) return placeholderEmail(email.slice(0, email.lastIndexOf('@')));
  const address = normalizeEmail(email);
  if (address !== null) return address;
  // With the columns out of step, this cell may hold a hash, so only what resembles an address is quoted.
  const shown = email.includes('@') ? `“${excerpt(email, 60)}” ` : '';
  throw new InvalidInput('email', `${shown}must be an address like name@example.com`);
}

function verifiedAt({ verified, createdAt }: SourceUser, { options, note }: RowContext): Date | null {
  if (verified instanceof Date) return verified;
  if (verified === undefined && !options.assumeVerified)
    note('The file does not say whether the address is verified, so it is not. See assume_verified');
  return (verified ?? options.assumeVerified) ? (createdAt ?? new Date()) : null;
}

function passwordOf({ passwordHash, own }: SourceUser, vault: Vault): PasswordHash | null {
  if (passwordHash === undefined) return null;
  const parsed = parseForeignHash(passwordHash, vault);
  return own?.nativeHash && passwordHash.startsWith('$2b$') ? { ...parsed, scheme: NATIVE_SCHEME } : parsed;
}
