import { hash } from 'node:crypto';
import { normalizeDomain } from '#platform/validation/domain-name.js';

export const PLACEHOLDER_DOMAIN = 'clowk.noemail';
const ATOM = "[\\p{L}\\p{M}\\p{N}!#$%&'*+/=?^_`{|}~-]+";
const LOCAL_PART = new RegExp(`^${ATOM}(\\.${ATOM})*$`, 'u');
const ASCII = /^\p{ASCII}*$/u;

/**
 * The one spelling under which an address is stored and looked up: trimmed, lower case, NFC, with a punycode
 * domain. Null for what is no address, and for the placeholder domain, which nobody may claim.
 */
export function normalizeEmail(input: string): string | null {
  const parts = input.length <= 1000 ? input.trim().split('@') : [];
  const [typedLocal = '', typedDomain = ''] = parts;
  const local = typedLocal.toLowerCase().normalize('NFC');
  const domain = normalizeDomain(typedDomain);
  if (parts.length !== 2 || domain === null || domain === PLACEHOLDER_DOMAIN) return null;
  // The Kelvin sign lower-cases to "k": that mailbox must not become the ASCII one.
  if (!LOCAL_PART.test(local) || ASCII.test(local) !== ASCII.test(typedLocal)) return null;
  const address = `${local}@${domain}`;
  return Buffer.byteLength(local) <= 64 && Buffer.byteLength(address) <= 254 ? address : null;
}

/** The address of a user whose provider gave none. `name` is kept when it is safe in an address. */
export function placeholderEmail(name: string): string {
  const safe = /^[\w.-]{1,120}$/.test(name)
    ? name
    : `${/^[\w-]{0,40}/.exec(name)?.[0] ?? ''}-${hash('sha256', name).slice(0, 20)}`;
  return `${safe}@${PLACEHOLDER_DOMAIN}`;
}

export function isPlaceholder(email: string): boolean {
  return email.endsWith(`@${PLACEHOLDER_DOMAIN}`);
}

export function hasSubaddress(email: string): boolean {
  return email.slice(0, email.lastIndexOf('@')).includes('+');
}

export function domainOf(email: string): string {
  return email.slice(email.lastIndexOf('@') + 1);
}
