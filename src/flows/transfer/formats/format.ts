import type { FormatName, ImportOptions } from '../import-options.js';
import type { SourceMembership } from '../memberships/source-memberships.js';
import { type Fields, holdsValue } from '../reading/fields.js';
import type { Sign } from '../signs.js';

/** What every format makes of a row. Nothing in it has been checked yet. */
export interface SourceUser {
  /** The source's id. */
  id?: string;
  /** Set when the source has itself kept an earlier system's id. */
  externalId?: string;
  email?: string;
  /** Undefined when the file does not say. */
  verified?: Date | boolean;
  name?: string;
  avatarUrl?: string;
  role?: string;
  blocked?: boolean;
  metadata?: Record<string, unknown>;
  createdAt?: Date;
  /** In a form that describes itself. */
  passwordHash?: string;
  /** Hashed before it is stored. */
  plainPassword?: string;
  mustChangePassword?: boolean;
  identities?: SourceIdentity[];
  memberships?: SourceMembership[];
  /** Locks and second steps that the format knows of and cannot carry over. */
  signs?: Sign[];
  /** The row is not a user's own, and only adds to the user with its id. */
  completesOnly?: boolean;
  /** Base32. */
  totpSecret?: string;
  /** What only Clowk's own export has. */
  own?: { nativeHash: boolean; lastStep?: string; recoveryDigests: unknown[]; passkeys: Fields[] };
}

export interface SourceIdentity {
  /** As the source names it. */
  provider?: string;
  subject?: string;
  /** Given only by Clowk's own export. */
  issuer?: string;
  email?: string;
  /** The user could have written it themselves, so it must not sign anyone in. */
  unproven?: boolean;
}

export interface RowContext {
  options: ImportOptions;
  /** Tells the report of something that was left out of this row. */
  note: (text: string) => void;
}

/**
 * A format reads only what is particular to its source. `readCommon` then reads the columns that are left by their
 * meaning, and the report lists any that remain.
 */
export interface Format {
  name: FormatName;
  /** Must not read the row: use `has` and `peek`. */
  recognises(fields: Fields): boolean;
  /** The columns that are left out on purpose, by the reason. */
  ignores?: Record<string, string[]>;
  /** Text in place of a user says why the row is not one. */
  read?(fields: Fields, context: RowContext): SourceUser | string;
  /** Another file may bring the password of this row's user. */
  passwordComesApart?(fields: Fields): boolean;
}

export const TOKEN = 'A token or a stamp that only the source can use';
export const HISTORY = 'Clowk keeps its own record of changes and sign-ins';
export const INTERNAL = 'It means something only to the source';
export const REPEATED = 'It repeats another field';
export const NO_PHONES = 'Clowk does not verify phone numbers';

/** Reads a list, or text that has commas or bars between its values. */
export function listIn(fields: Fields, name: string): unknown[] {
  const value = fields.peek(name);
  if (typeof value !== 'string' || value.startsWith('[')) return fields.list(name);
  return (fields.text(name) ?? '')
    .split(/[|,]/)
    .map((part) => part.trim())
    .filter(Boolean);
}

/** Each part keeps its name, so that what users could edit at the source stays apart from what they could not. */
export function metadataOf(parts: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(parts).filter(([, part]) => holdsValue(part)));
}
