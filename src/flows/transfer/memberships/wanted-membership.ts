import { hash } from 'node:crypto';
import {
  MAX_NAME_LENGTH,
  ORGANIZATION_ID,
  cleanOrganizationName,
} from '#domain/organizations/organization.js';
import { MAX_SLUG_LENGTH, isSlug, plainSlug } from '#domain/organizations/slug.js';
import { InvalidInput } from '#platform/validation/public-error.js';
import { quoted } from '../reading/quoted.js';
import { checkId } from '../reading/source-id.js';
import type { SourceMembership } from './source-memberships.js';

/** A membership that has passed every check that needs only its row. It has an id, an external id or a slug. */
export interface WantedMembership {
  id?: string;
  externalId?: string;
  slug?: string;
  /** The row has no slug, so this one was made from the name. */
  isSlugMade?: boolean;
  /** For a new organization whose made slug is taken. Only one that a rerun can find by an id has it. */
  spareSlug?: string;
  name?: string;
  /** Undefined for the default. */
  roles?: string[];
  /** The user made the organization themselves, so a takeover of their account ends the membership. */
  isCreator: boolean;
}

export function toWanted(given: SourceMembership): WantedMembership {
  const { column, roles } = given;
  const stated = withReferenceRead(given);
  const field = (name: string): string =>
    column === 'organizations' ? `organizations[].${name}` : `organization_${name}`;
  const { id } = stated;
  if (id !== undefined && !ORGANIZATION_ID.test(id))
    throw new InvalidInput(field('id'), `${quoted(id)}is not an id of Clowk’s. Give it as external_id`);
  const externalId = checkId(field('external_id'), stated.externalId) ?? undefined;
  const slug = stated.slug?.toLowerCase();
  if (slug !== undefined && !isSlug(slug))
    throw new InvalidInput(
      field('slug'),
      `${quoted(slug)}must be at most ${MAX_SLUG_LENGTH} letters, digits and inner hyphens, and neither “search” nor a UUID`,
    );
  const name = stated.name === undefined ? undefined : cleanOrganizationName(stated.name);
  if (name === null)
    throw new InvalidInput(
      given.name === undefined ? column : field('name'),
      `must be a name of at most ${MAX_NAME_LENGTH} characters`,
    );
  if ((id ?? externalId ?? slug ?? name) === undefined)
    throw new InvalidInput(column, 'has a membership with no id, slug, name or external_id');

  const wanted = { id, externalId, slug, name, roles, isCreator: given.source === 'creator' };
  return slug === undefined && name !== undefined
    ? { ...wanted, ...madeSlugs(name, externalId ?? id) }
    : wanted;
}

/** Names that differ only in case, spaces, full stops and commas are one name. */
export function nameKey(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s.,]/g, '');
}

/** How a report names the organization. */
export function labelOf({ slug, isSlugMade, name, externalId, id }: WantedMembership): string {
  return (isSlugMade ? name : slug) ?? externalId ?? id ?? '';
}

/** The column `organization` holds an id, a slug or, failing those, a name. Beside a name, it cannot be one itself. */
function withReferenceRead(given: SourceMembership): SourceMembership {
  const { reference, name } = given;
  if (reference === undefined) return given;
  if (ORGANIZATION_ID.test(reference)) return { ...given, id: reference };
  if (isSlug(name === undefined ? reference : reference.toLowerCase())) return { ...given, slug: reference };
  if (name === undefined || name === reference) return { ...given, name: reference };
  throw new InvalidInput(
    'organization',
    `${quoted(reference)}must be an id or a slug, since the row also has organization_name`,
  );
}

/** The same row always gets the same slugs, so that a rerun finds what the first run made. */
function madeSlugs(
  name: string,
  key: string | undefined,
): Pick<WantedMembership, 'slug' | 'spareSlug' | 'isSlugMade'> {
  // A damaged name would make a second organization beside the intact one's.
  if (name.includes('\uFFFD'))
    throw new InvalidInput('organization', `${quoted(name)}has a character that could not be decoded`);
  const plain = plainSlug(name);
  const suffixed = `${plain || 'organization'}-${hash('sha256', key ?? nameKey(name)).slice(0, 8)}`;
  if (!isSlug(plain)) return { slug: suffixed, isSlugMade: true };
  return { slug: plain, isSlugMade: true, spareSlug: key === undefined ? undefined : suffixed };
}
