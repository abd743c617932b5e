import { isRecord } from '#platform/validation/parse-input.js';
import type { Branding } from './branding.js';
import type { CustomClaims } from './custom-claims.js';
import { type InstanceSettings, defaultSettings } from './instance-settings.js';
import type { ProtectedApi } from './protected-api.js';
import { DEFAULT_ROLES, type Roles } from './roles.js';

// These check only the shape that the code relies on, and not the rules for new input. A value that another release
// accepted, or a setting that only a newer release knows, must never count as damage.

type Check = (value: unknown) => boolean;

const isText: Check = (value) => typeof value === 'string';
const isCount: Check = (value) => Number.isSafeInteger(value) && Number(value) > 0;
const isTextList: Check = (value) => Array.isArray(value) && value.every(isText);
const orNull =
  (check: Check): Check =>
  (value) =>
    value === null || check(value);
const among =
  (...values: unknown[]): Check =>
  (value) =>
    values.includes(value);

/** For the settings whose default does not show their shape. */
const SHAPES: Partial<Record<keyof InstanceSettings, Check>> = {
  mfa: among('off', 'optional', 'required'),
  organizations: among('off', 'optional', 'required'),
  signup_mode: among('open', 'closed'),
  token_algorithm: among('HS256', 'RS256'),
  allowed_email_domains: orNull(isTextList),
  refresh_grace_seconds: (value) => value === 0 || isCount(value),
  session_idle_timeout_minutes: orNull(isCount),
  max_concurrent_sessions: orNull(isCount),
};

const CHECKS = new Map(
  Object.entries(defaultSettings(false)).map(([name, fallback]) => [
    name,
    SHAPES[name as keyof InstanceSettings] ?? shapedLike(fallback),
  ]),
);

function shapedLike(fallback: unknown): Check {
  if (typeof fallback === 'number') return isCount;
  return (value) => fallback === null || typeof value === typeof fallback;
}

/** `unreadable` is null when all is well, and empty when the column holds no object at all. */
export function readSettings(stored: unknown): {
  chosen: Partial<InstanceSettings>;
  unreadable: string[] | null;
} {
  if (!isRecord(stored)) return { chosen: {}, unreadable: [] };
  const unreadable = Object.keys(stored).filter((name) => CHECKS.get(name)?.(stored[name]) === false);
  if (unreadable.length === 0) return { chosen: stored, unreadable: null };
  const readable = Object.entries(stored).filter(([name]) => !unreadable.includes(name));
  return { chosen: Object.fromEntries(readable), unreadable };
}

export function readBranding(stored: unknown): Branding | null {
  const fields = ['name', 'color', 'terms_url', 'privacy_url'];
  return isRecord(stored) && fields.every((name) => isText(stored[name] ?? '')) ? stored : null;
}

export function readApis(stored: unknown): ProtectedApi[] | null {
  const isApi: Check = (api) => isRecord(api) && isText(api.audience) && isTextList(api.scopes);
  return Array.isArray(stored) && stored.every(isApi) ? (stored as ProtectedApi[]) : null;
}

export function readRoles(stored: unknown): Roles | null {
  if (!isRecord(stored) || !Object.values(stored).every(isTextList)) return null;
  return Object.keys(stored).length === 0 ? DEFAULT_ROLES : (stored as Roles);
}

export function readClaims(stored: unknown): CustomClaims | null {
  return isRecord(stored) && Object.values(stored).every(isText) ? (stored as CustomClaims) : null;
}
