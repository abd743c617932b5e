import type { Organization } from '#domain/organizations/organization.js';
import type { WantedMembership } from './wanted-membership.js';

/** As much of an organization as decides what a row may do. */
export interface KnownOrganization extends Pick<
  Organization,
  'id' | 'slug' | 'name' | 'externalId' | 'source' | 'memberCount'
> {
  /** It was created since this import began. */
  fresh: boolean;
}

/** The organizations and memberships that one batch is about. */
export class Roster {
  /** By each of `keysOf`. */
  readonly organizations = new Map<string, KnownOrganization>();
  /** A member's roles, by `memberKey`. */
  readonly roles = new Map<string, string[]>();
  /** How many organizations a user is in, by `userKey`. */
  readonly counts = new Map<string, number>();
  /** Those who left or were removed, by `memberKey`. */
  readonly removed = new Set<string>();
  /** The ids of users who have a provider identity or a passkey. */
  readonly withCredentials = new Set<string>();
  /** The ids of organizations that have members whom no import added. */
  readonly inUse = new Set<string>();
  /** For an external id that no organization has, the one organization that this batch may give it to. */
  readonly namesakes = new Map<string, string>();

  /** Replaces what was known of it. */
  put(organization: KnownOrganization): void {
    for (const key of keysOf(organization)) this.organizations.set(key, organization);
  }

  /** By its id, or else by its external id. Nobody but the app can choose either. */
  identified({ id, externalId }: WantedMembership): KnownOrganization | undefined {
    return keysOf({ id, externalId })
      .map((key) => this.organizations.get(key))
      .find(Boolean);
  }

  /** The organizations known so far that a membership may lead to, whatever the rows before it do. */
  possibleIds(wanted: WantedMembership): string[] {
    const named = this.identified(wanted) ?? this.withSlug(wanted.slug);
    return [named?.id, this.namesakes.get(wanted.externalId ?? '')].flatMap((id) => id ?? []);
  }

  withSlug(slug: string | undefined): KnownOrganization | undefined {
    return slug === undefined ? undefined : this.organizations.get(`slug ${slug}`);
  }
}

export function keysOf({
  id,
  externalId,
  slug,
  spareSlug,
}: {
  id?: string;
  externalId?: string | null;
  slug?: string;
  spareSlug?: string;
}): string[] {
  return [
    id && `id ${id}`,
    externalId && `external ${externalId}`,
    slug && `slug ${slug}`,
    spareSlug && `slug ${spareSlug}`,
  ].flatMap((key) => key || []);
}

export const memberKey = (orgId: string, userId: string): string => `member ${orgId} ${userId}`;
export const userKey = (userId: string): string => `user ${userId}`;
