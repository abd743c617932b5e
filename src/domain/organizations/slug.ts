import { randomText } from '#platform/crypto/random.js';
import { isUuid } from '#platform/validation/text.js';
import { ORGANIZATION_ID } from './organization.js';

export const MAX_SLUG_LENGTH = 64;
const SLUG = /^[a-z0-9](?:[a-z0-9-]{0,62}[a-z0-9])?$/;

/** A slug has no underscore, so none looks like an id. `search` is a route beside `/organizations/:org`. */
export function isSlug(text: string): boolean {
  return SLUG.test(text) && text !== 'search' && !isUuid(text);
}

/** How to find the organization that an id or a slug names. Null for text that can be neither. */
export function readReference(text: string): { id: string } | { slug: string } | null {
  if (ORGANIZATION_ID.test(text)) return { id: text };
  const slug = text.slice(0, MAX_SLUG_LENGTH + 1).toLowerCase();
  return isSlug(slug) ? { slug } : null;
}

/** A name's Latin letters and digits, with hyphens between its words. It may be empty, or otherwise no slug. */
export function plainSlug(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}'’]/gu, '')
    .replaceAll('ß', 'ss')
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 50)
    .replace(/^-|-$/g, '');
}

/** Slugs to try for a name, the plainest first. */
export function slugsFor(name: string): string[] {
  const plain = plainSlug(name);
  const suffixed = (length: number): string =>
    `${plain || 'organization'}-${randomText(length, 'abcdefghijkmnpqrstuvwxyz23456789')}`;
  return [plain, suffixed(4), suffixed(12)].filter(isSlug);
}
