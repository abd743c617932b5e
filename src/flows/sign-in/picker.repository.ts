import { Injectable } from '@nestjs/common';
import type { Organization } from '#domain/organizations/organization.js';
import type { UserKey } from '#domain/users/user.js';
import { Database } from '#platform/database/database.js';
import { Prisma } from '#platform/database/generated/client.js';

const { sql } = Prisma;

export const PICKER_PAGE_SIZE = 10;

export interface PickerList {
  organizations: Pick<Organization, 'id' | 'name' | 'slug'>[];
  /** All of the user's organizations, whatever was searched for. */
  total: number;
  page: number;
  pages: number;
}

/** A user's organizations by name. Their number is limited, so pages can be counted and reached by offset. */
@Injectable()
export class PickerRepository {
  constructor(private readonly database: Database) {}

  /** Those with `text` in their name or slug. A page that does not exist gives the nearest that does. */
  async list(user: UserKey, text: string, wantedPage: number): Promise<PickerList> {
    // The LIMIT makes this one lookup for each membership. A plain join reads all of the instance's organizations
    // for each one while PostgreSQL's statistics are out of date, as they are after an import.
    const ofUser = sql`
      FROM org_members m,
        LATERAL (SELECT id, name, slug FROM orgs WHERE instance_id = m.instance_id AND id = m.org_id LIMIT 1) o
      WHERE m.instance_id = ${user.instanceId} AND m.user_id = ${user.id}::uuid`;
    const matches = sql`(strpos(lower(o.name), lower(${text})) > 0 OR strpos(o.slug, lower(${text})) > 0)`;
    const { prisma } = this.database;
    const [{ total, found }] = await prisma.$queryRaw<[{ total: number; found: number }]>`
      SELECT count(*)::int AS total, count(*) FILTER (WHERE ${matches})::int AS found ${ofUser}`;
    const pages = Math.max(1, Math.ceil(found / PICKER_PAGE_SIZE));
    const page = Math.min(Math.max(1, wantedPage), pages);
    const organizations = await prisma.$queryRaw<PickerList['organizations']>`
      SELECT o.id, o.name, o.slug ${ofUser} AND ${matches}
      ORDER BY lower(o.name), o.slug LIMIT ${PICKER_PAGE_SIZE} OFFSET ${(page - 1) * PICKER_PAGE_SIZE}`;
    return { organizations, total, page, pages };
  }
}
