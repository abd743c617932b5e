import { randomId } from '#platform/crypto/random.js';
import type { KnownOrganization, Roster } from './roster.js';
import { type WantedMembership, nameKey } from './wanted-membership.js';

const NOT_FOUND =
  'No organization here has this id or external id, and the row has no slug or name to create one with';
const MADE_BY_USER =
  'A user created the organization that has this slug, so it may be a stranger’s. Name it by its id if it is the same, or else change one of the slugs';
const OTHER_NAME =
  'An organization with another name has the slug that this name gives. Put a slug or an id in the row';
const OTHER_IDS =
  'Another organization has this slug. Give both one external id if they are the same, or else change one of the slugs';

/** `created` is not stored yet. `slug` is a match that nothing but the slug vouches for. */
export interface Found {
  organization: KnownOrganization;
  by: 'id' | 'slug' | 'created';
}

/** Text in place of an organization says why the row has none. The roster is left as it is. */
export function findOrganization(wanted: WantedMembership, roster: Roster): Found | string {
  const identified = roster.identified(wanted);
  if (identified) return { organization: identified, by: 'id' };
  const { slug, spareSlug } = wanted;
  if (slug === undefined) return NOT_FOUND;
  const holder = roster.withSlug(slug);
  if (!holder) return created(wanted, slug);
  const doubt = doubtAbout(holder, wanted, roster);
  if (doubt === null) return { organization: holder, by: 'slug' };
  return spareSlug !== undefined && !roster.withSlug(spareSlug) ? created(wanted, spareSlug) : doubt;
}

/** A row with ids of its own describes one organization at the source, which a mere namesake is not. */
export function hasOwnIds({ id, externalId }: WantedMembership): boolean {
  return id !== undefined || externalId !== undefined;
}

/** Anyone can take a slug by creating an organization of that name, and would then be the admin of whoever joins. */
function doubtAbout(holder: KnownOrganization, wanted: WantedMembership, roster: Roster): string | null {
  if (holder.source === 'creator') return MADE_BY_USER;
  if (wanted.isSlugMade && ![holder.name, holder.slug].map(nameKey).includes(nameKey(wanted.name ?? '')))
    return OTHER_NAME;
  if (!hasOwnIds(wanted)) return null;
  const isPrepared = holder.source !== 'import' && !roster.inUse.has(holder.id);
  const { externalId } = wanted;
  const fits =
    externalId === undefined ||
    (holder.externalId === null && roster.namesakes.get(externalId) === holder.id);
  return isPrepared && fits ? null : OTHER_IDS;
}

/** It keeps the id that it had at the source, which apps have stored from the `org_id` claim. */
function created({ id = randomId('org'), name, externalId }: WantedMembership, slug: string): Found {
  return {
    by: 'created',
    organization: {
      id,
      slug,
      name: name ?? slug,
      externalId: externalId ?? null,
      source: 'import',
      memberCount: 0,
      fresh: true,
    },
  };
}
