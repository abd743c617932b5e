import { createRequire } from 'node:module';

/** Newer services, and relays, that the package lacks. */
const ALSO = [
  'duck.com',
  'mozmail.com',
  'passmail.net',
  'tuta.com',
  'tutamail.com',
  'users.noreply.github.com',
];

let domains: ReadonlySet<string> | undefined;

/** Whether anyone can get an address at a domain. The list is read on first use. */
export function isPublicMailDomain(domain: string): boolean {
  domains ??= new Set([...(createRequire(import.meta.url)('email-providers/all.json') as string[]), ...ALSO]);
  // The package lists it, but nobody can get an address there (RFC 2606), and people try things out with it.
  return domains.has(domain) && domain !== 'example.com';
}
