import { withPepper } from '#domain/credentials/foreign/bcrypt.js';
import { isHashText } from '#domain/credentials/foreign-hashes.js';
import { isPlainText } from '#platform/validation/text.js';
import { base32Secret } from '../factors.js';
import { explainUnreadMemberships, readMemberships } from '../memberships/source-memberships.js';
import { parseDate } from '../reading/dates.js';
import { type Fields, type Target, flagOf, isBlank, scalarText } from '../reading/fields.js';
import { unreadSigns } from '../signs.js';
import { readLocks } from './common-locks.js';
import {
  HISTORY,
  NO_PHONES,
  type RowContext,
  type SourceIdentity,
  type SourceUser,
  TOKEN,
} from './format.js';

const IGNORED = Object.entries({
  [HISTORY]: [
    'updated_at',
    'last_login',
    'last_login_at',
    'last_sign_in_at',
    'last_active_at',
    'failed_attempts',
  ],
  [TOKEN]: ['remember_token'],
  [NO_PHONES]: ['phone_verified', 'phone_number_verified', 'phone_number_confirmed'],
});
/** What sources call signing in without a provider. */
const LOCAL_PROVIDER = /^(?:email|password|credentials?|local|phone|sms|auth0)$/i;

/**
 * Reads, by their meaning, the columns that the format has left, and looks for signs in what then remains. Text in
 * place of a user says why the row is not one.
 */
export function readCommon(fields: Fields, known: SourceUser, context: RowContext): SourceUser | string {
  if (
    fields
      .as('deleted')
      .all()
      .some(({ name, text }) => flagOf(text) ?? isDate(name, text, fields))
  )
    return 'Deleted at the source';
  const locks = readLocks(fields, context);
  const user: SourceUser = {
    ...known,
    id: known.id ?? fields.as('id').text(),
    email: known.email ?? fields.as('email').text(),
    verified: known.verified ?? verification(fields),
    name: known.name ?? nameIn(fields),
    avatarUrl: known.avatarUrl ?? textOrLost(fields, 'avatar_url'),
    role: known.role ?? fields.as('role').text(),
    blocked: known.blocked === true || locks.blocked,
    createdAt: known.createdAt ?? createdAt(fields),
    passwordHash: known.passwordHash ?? passwordHash(fields, context),
    mustChangePassword: fields.as('must_change_password').flag() === true || known.mustChangePassword,
    totpSecret: known.totpSecret ?? fields.as('totp_secret').text(),
    identities: [...(known.identities ?? []), ...identitiesIn(fields)].filter(
      ({ provider = '', issuer }) => issuer !== undefined || !LOCAL_PROVIDER.test(provider),
    ),
    metadata: metadataIn(fields, known.metadata),
    memberships: readMemberships(fields, context.options.readOrganizations, known.own !== undefined),
  };
  if (user.totpSecret && context.options.allowed.includes('second_step') && !base32Secret(user.totpSecret)) {
    fields.lose('totp_secret', 'It is not base32');
    user.totpSecret = undefined;
  }
  if (user.mustChangePassword && user.passwordHash === undefined && user.plainPassword === undefined)
    context.note(
      'The row asks for a new password but has none. A password from another file is temporary only if that file says so',
    );
  for (const [why, names] of IGNORED) fields.ignore(why, ...names);

  const switches = fields.as('two_step').all();
  const on = switches.filter(({ text }) => flagOf(text) !== false);
  const carried = user.totpSecret !== undefined;
  const isOff = switches.length > 0 && on.length === 0;
  user.signs = [
    ...locks.signs,
    ...(known.signs ?? []).filter(({ kind }) => kind === 'lock' || !carried),
    ...(carried ? [] : on.map(({ name }) => ({ kind: 'second_step' as const, column: name }))),
    ...unreadSigns(fields, { ...locks, secondStep: carried || isOff }, known.own === undefined),
  ];
  if (!carried && on.length > 0) fields.lose('two_step', 'The file does not have the second step’s secret');
  explainUnreadMemberships(fields);
  return user;
}

/** For a field that is not worth the user's whole row. */
function textOrLost(fields: Fields, target: Target): string | undefined {
  const value = fields.as(target).value();
  if (value === undefined) return undefined;
  if (typeof value === 'string' && isPlainText(value)) return value;
  if (typeof value === 'number' && Number.isSafeInteger(value)) return String(value);
  fields.lose(target, 'It is not plain text');
  return undefined;
}

/** A column such as `registered` may hold a flag instead. */
function createdAt(fields: Fields): Date | undefined {
  for (const at of fields.shape.meaning('created_at'))
    if (flagOf(scalarText(fields.values[at])) !== undefined)
      fields.uses[at] ??= { status: 'unread', as: null, why: 'It is not a time' };
  return fields.as('created_at').date();
}

/** An ambiguous date is still a date. Anything else fails the row. */
function isDate(name: string, text: string, fields: Fields): boolean {
  return (
    /^\d\d?[-/.]\d\d?[-/.]\d\d/.test(text) || parseDate(name, text, fields.reading.dateOrder) instanceof Date
  );
}

/** A column may hold a flag or a time. One that is there and empty means that the address is not verified. */
function verification(fields: Fields): Date | boolean | undefined {
  if (!fields.offers('email_verified')) return undefined;
  const said = fields
    .as('email_verified')
    .all()
    .map(({ name, text }) => flagOf(text) ?? parseDate(name, text, fields.reading.dateOrder));
  return !said.includes(false) && (said.find((each) => each instanceof Date) ?? said.length > 0);
}

export function nameIn(fields: Fields): string | undefined {
  const name = fields.as('name').text();
  const parts = (['first_name', 'last_name'] as const).flatMap((target) => {
    const part = fields.as(target).text();
    if (part !== undefined && name !== undefined && !name.includes(part))
      fields.lose(target, 'The full name was read instead');
    return part ?? [];
  });
  return name ?? (parts.join(' ') || undefined);
}

function passwordHash(fields: Fields, { options: { pepper }, note }: RowContext): string | undefined {
  const stated = fields.as('password_hash').text();
  const other = textOrLost(fields, 'password');
  const hash = stated ?? other;
  if (stated !== undefined && other !== undefined && other !== stated)
    fields.lose('password', 'The hash was read instead');
  if (hash === undefined) return undefined;
  // Django marks a password that can never match with `!`.
  if (hash.startsWith('!') && (stated !== undefined || /^!(?:[A-Za-z0-9]{40})?$/.test(hash))) {
    note('The password was marked unusable at the source, so the user has none');
    return undefined;
  }
  if (stated === undefined && !isHashText(hash)) {
    fields.lose('password', 'It is not a hash of a kind that Clowk knows');
    note('The password column does not hold a hash of a kind that Clowk knows, so the user has no password');
    return undefined;
  }
  return pepper && hash.startsWith('$2') ? withPepper(hash, pepper) : hash;
}

function identitiesIn(fields: Fields): SourceIdentity[] {
  const found: SourceIdentity[] = [];
  for (const provider of ['google', 'github', 'apple', 'twitter']) {
    const subject = fields.has(`${provider}_id`) ? fields.as('identities').text(`${provider}_id`) : undefined;
    if (subject !== undefined) found.push({ provider, subject });
  }
  if (!fields.offers('provider') || !fields.offers('provider_id')) return found;
  const [provider, subject] = [fields.as('provider').text(), fields.as('provider_id').text()];
  if (provider !== undefined && subject !== undefined) return [...found, { provider, subject }];
  fields.lose('provider_id', 'The row does not name its provider');
  if (!LOCAL_PROVIDER.test(provider ?? ''))
    fields.lose('provider', 'The row does not have the user’s id at that provider');
  return found;
}

function metadataIn(fields: Fields, known: Record<string, unknown> = {}): Record<string, unknown> {
  const parts = new Map(Object.entries(known));
  const keep = (target: Target, name: string, value: unknown): void => {
    if (isBlank(value)) return;
    if (!parts.has(name)) parts.set(name, value);
    else if (parts.get(name) !== value) fields.lose(target, `The metadata already has ${name}`);
  };
  for (const [name, value] of Object.entries(fields.as('metadata').object() ?? {})) {
    if (parts.has(name)) fields.lose('metadata', 'Part of it has a name that the source’s own fields take');
    else parts.set(name, value);
  }
  for (const target of ['username', 'phone_number'] as const)
    keep(target, target, textOrLost(fields, target));
  for (const [at, field] of fields.shape.mapped) {
    if (field === 'ignore') fields.uses[at] = { status: 'ignored', as: null, why: 'map says to ignore it' };
    if (!field.startsWith('metadata.')) continue;
    const name = field.slice('metadata.'.length);
    keep(`metadata.${name}`, name, fields.as(`metadata.${name}`).take(at));
  }
  return Object.fromEntries(parts);
}
