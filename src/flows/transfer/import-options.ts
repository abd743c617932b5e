import { MAX_PEPPER_BYTES } from '#domain/credentials/foreign/bcrypt.js';
import {
  type FirebaseParameters,
  MAX_MEM_COST,
  MAX_ROUNDS,
} from '#domain/credentials/foreign/firebase-scrypt.js';
import { InvalidInput } from '#platform/validation/public-error.js';
import { excerpt } from '#platform/validation/text.js';
import { type ColumnMap, MAP_FIELDS, parseColumnMap } from './reading/column-map.js';
import type { DateOrder } from './reading/dates.js';
import { parseFlag } from './reading/fields.js';
import type { SignKind } from './signs.js';

export const FORMAT_NAMES = [
  'clowk',
  'clerk',
  'auth0',
  'supabase',
  'firebase',
  'keycloak',
  'cognito',
  'authjs',
  'better-auth',
  'django',
  'laravel',
  'aspnet',
  'wordpress',
  'devise',
  'csv',
] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

export { MAP_FIELDS };

/** Every option, and what it means. */
export const IMPORT_OPTIONS = {
  dry_run: '`true` reports what would happen, and changes nothing.',
  format: `Overrides detection. One of: ${FORMAT_NAMES.join(', ')}.`,
  map: `\`source=field\` pairs, separated by commas or new lines. A field is metadata.NAME, or one of: ${MAP_FIELDS.join(', ')}.`,
  realm: 'Which realm to import, from a Keycloak file that has several.',
  table: 'Which table of a dump holds the users.',
  allow_unread_locks: '`true` admits users whose rows have an unread sign of a lock or a ban.',
  allow_lost_second_step: '`true` admits users whose second step cannot be carried over.',
  read_organizations:
    '`true` reads columns such as `organization` and `organization_roles` as memberships. Clowk’s own export does not need it.',
  webhooks:
    '`true` sends `user.created` for each new user, and likewise `organization.created` and `membership.created`.',
  assume_verified: '`true` counts addresses as verified where the file does not say.',
  date_order: '`dmy` or `mdy`, for dates such as 01/02/2024.',
  encoding: 'The code page of a file that is not Unicode; `windows-1252` by default.',
  pepper: 'Devise’s pepper. Better sent as the header `X-Clowk-Pepper`.',
  signer_key: 'Firebase’s `base64_signer_key`. Better sent as the header `X-Clowk-Signer-Key`.',
  salt_separator: 'Firebase’s `base64_salt_separator`; `Bw==` by default.',
  rounds: 'Firebase’s `rounds`; 8 by default.',
  mem_cost: 'Firebase’s `mem_cost`; 14 by default.',
};
type OptionName = keyof typeof IMPORT_OPTIONS;

/** The option that admits a user in spite of a sign. */
export const OVERRIDES = { lock: 'allow_unread_locks', second_step: 'allow_lost_second_step' } as const;

export interface ImportOptions {
  dryRun: boolean;
  webhooks: boolean;
  assumeVerified: boolean;
  readOrganizations: boolean;
  format?: FormatName;
  map: ColumnMap;
  realm?: string;
  table?: string;
  /** The kinds of sign that block nobody. */
  allowed: SignKind[];
  dateOrder?: DateOrder;
  encoding?: string;
  pepper?: string;
  firebase?: FirebaseParameters;
}

/** A misspelt `dry_run` must not import for real, nor a misspelt `pepper` store hashes that never match. */
export function refuseUnknownOptions(given: object, known: object): void {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(known, name));
  if (unknown !== undefined)
    throw new InvalidInput(excerpt(unknown), `is not one of the options: ${Object.keys(known).join(', ')}`);
}

/** A flag that is named without a value is on. */
export function flagOption(name: string, value: string | undefined): boolean {
  return value !== undefined && (value === '' || parseFlag(name, value));
}

export function choiceOption<T extends string>(
  name: string,
  value: string | undefined,
  choices: readonly T[],
): T | undefined {
  const choice = choices.find((candidate) => candidate === value?.toLowerCase());
  if (value && !choice) throw new InvalidInput(name, `must be one of: ${choices.join(', ')}`);
  return choice;
}

/** The query, the dashboard's form and the command line all give their options as text. */
export function parseImportOptions(get: (name: OptionName) => string | undefined): ImportOptions {
  const pepper = get('pepper') || undefined;
  if (Buffer.byteLength(pepper ?? '') > MAX_PEPPER_BYTES)
    throw new InvalidInput('pepper', `must be at most ${MAX_PEPPER_BYTES} bytes`);
  const signerKey = get('signer_key');
  return {
    dryRun: flagOption('dry_run', get('dry_run')),
    webhooks: flagOption('webhooks', get('webhooks')),
    assumeVerified: flagOption('assume_verified', get('assume_verified')),
    readOrganizations: flagOption('read_organizations', get('read_organizations')),
    format: choiceOption('format', get('format'), FORMAT_NAMES),
    map: parseColumnMap(get('map') ?? ''),
    realm: get('realm')?.trim() || undefined,
    table: get('table')?.trim() || undefined,
    allowed: (['lock', 'second_step'] as const).filter((kind) =>
      flagOption(OVERRIDES[kind], get(OVERRIDES[kind])),
    ),
    dateOrder: choiceOption('date_order', get('date_order'), ['dmy', 'mdy']),
    encoding: codePage(get('encoding') || undefined),
    pepper,
    firebase: signerKey
      ? {
          signerKey: base64('signer_key', signerKey),
          saltSeparator: base64('salt_separator', get('salt_separator') || 'Bw=='),
          rounds: upTo('rounds', get('rounds'), MAX_ROUNDS),
          memCost: upTo('mem_cost', get('mem_cost'), MAX_MEM_COST),
        }
      : undefined,
  };
}

function codePage(name: string | undefined): string | undefined {
  try {
    return name && new TextDecoder(name).encoding;
  } catch {
    throw new InvalidInput('encoding', 'must name an encoding, such as windows-1250');
  }
}

/** A `+` that was pasted into a query arrives as a space. */
function base64(name: string, typed: string): string {
  const text = typed.replaceAll(' ', '+');
  if (/^[\w+/-]{2,172}={0,2}$/.test(text)) return text;
  throw new InvalidInput(name, 'must be base64');
}

function upTo(name: string, typed: string | undefined, max: number): number {
  const value = Number(typed || max);
  if (Number.isInteger(value) && value >= 1 && value <= max) return value;
  throw new InvalidInput(name, `must be a whole number from 1 to ${max}`);
}
