import type { InstanceSettings } from '#domain/instances/instance-settings.js';
import { normalizeDomain } from '#platform/validation/domain-name.js';
import { domainOf, isPlaceholder } from './email-address.js';
import type { User } from './user.js';

const normalizedLists = new WeakMap<readonly string[], ReadonlySet<string>>();

/** The domains of `allowed_email_domains` as addresses store them, or null when any domain will do. */
export function allowedDomains({
  allowed_email_domains: list,
}: InstanceSettings): ReadonlySet<string> | null {
  if (!list?.length) return null;
  const domains = normalizedLists.get(list) ?? new Set(list.flatMap((entry) => normalizeDomain(entry) ?? []));
  normalizedLists.set(list, domains);
  return domains;
}

export function isDomainAllowed(settings: InstanceSettings, email: string): boolean {
  const domains = allowedDomains(settings);
  return domains === null || (!isPlaceholder(email) && domains.has(domainOf(email)));
}

/** A list of allowed domains would mean nothing if anyone could type an address in one of them. */
export function requiresVerification(settings: InstanceSettings): boolean {
  return settings.require_email_verification || allowedDomains(settings) !== null;
}

export function mustVerifyAddress(
  settings: InstanceSettings,
  user: Pick<User, 'email' | 'emailVerifiedAt'>,
): boolean {
  return user.emailVerifiedAt === null && requiresVerification(settings) && !isPlaceholder(user.email);
}
