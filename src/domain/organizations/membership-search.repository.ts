import { Injectable } from '@nestjs/common';
import { PERSON_FIELDS } from '#domain/users/user-search.repository.js';
import type { User } from '#domain/users/user.js';
import { Database } from '#platform/database/database.js';
import type { Db } from '#platform/database/db.js';
import { type OrganizationMember, Prisma } from '#platform/database/generated/client.js';
import type { Tenant } from '#platform/fairness/tenant.js';
import { type SearchField, anyOf, dateField, textField, uuidField } from '#platform/search/field-kinds.js';
import { Keyset, type Page, type PageRequest } from '#platform/search/keyset.js';
import { searchCondition } from '#platform/search/to-sql.js';
import { isUuid } from '#platform/validation/text.js';
import type { OrganizationKey } from './organization.js';
import { ORGANIZATION_FIELDS } from './organizations.repository.js';
import { membershipNotFound } from './refusals.js';

const { sql } = Prisma;

export interface ListedMembership
  extends OrganizationMember, Pick<User, 'email' | 'name' | 'avatarUrl' | 'status'> {
  /** What the list is paged by: the user's id among members, and the organization's among a user's memberships. */
  id: string;
  organizationName: string;
  organizationSlug: string;
}

const SHARED_FIELDS: Record<string, SearchField> = {
  role: (term) =>
    term.openStart || term.openEnd || term.operator !== ':'
      ? sql`EXISTS (SELECT FROM unnest(m.roles) r WHERE ${textField(sql`r`)(term)})`
      : sql`${term.value} = ANY (m.roles)`,
  source: textField(sql`m.source`),
  created_at: dateField(sql`m.created_at`),
};

const MEMBER_FIELDS: Record<string, SearchField> = {
  user_id: uuidField(sql`m.user_id`),
  ...PERSON_FIELDS,
  person: (term) => anyOf([PERSON_FIELDS.email(term), PERSON_FIELDS.name(term)]),
  ...SHARED_FIELDS,
};
const MEMBERSHIP_FIELDS = { ...ORGANIZATION_FIELDS, ...SHARED_FIELDS };

const createdAt = (row: ListedMembership): Date => row.createdAt;
const BY_USER = new Keyset(sql`m.created_at`, sql`m.user_id`, createdAt);
const BY_ORGANIZATION = new Keyset(sql`m.created_at`, sql`m.org_id`, createdAt, 'text');

/**
 * The LIMIT makes the organization one lookup for each membership. A plain join reads all of the instance's organizations
 * for each one while PostgreSQL's statistics are out of date, as they are after an import.
 */
function select(id: Prisma.Sql, instanceId: string): Prisma.Sql {
  return sql`
    SELECT ${id} AS id, m.instance_id AS "instanceId", m.org_id AS "orgId", m.user_id AS "userId", m.roles, m.source,
      m.created_at AS "createdAt", m.updated_at AS "updatedAt", u.email, u.name, u.avatar_url AS "avatarUrl", u.status,
      o.name AS "organizationName", o.slug AS "organizationSlug"
    FROM org_members m
    JOIN users u ON u.instance_id = m.instance_id AND u.id = m.user_id
    CROSS JOIN LATERAL (
      SELECT name, slug, external_id FROM orgs WHERE instance_id = m.instance_id AND id = m.org_id LIMIT 1
    ) o
    WHERE m.instance_id = ${instanceId}`;
}

/** Lists are newest first. The field `person` is a member's address or name. */
@Injectable()
export class MembershipSearchRepository {
  constructor(private readonly database: Database) {}

  async membersOf(
    instance: Tenant,
    orgId: string,
    query: string,
    page: PageRequest,
  ): Promise<Page<ListedMembership>> {
    const rows = await this.database.search<ListedMembership>(
      instance,
      sql`${select(sql`m.user_id`, instance.id)} AND m.org_id = ${orgId}
        AND ${searchCondition(query, MEMBER_FIELDS)} ${BY_USER.tail(page)}`,
    );
    return BY_USER.page(rows, page);
  }

  /** `userId` must be a UUID. */
  async organizationsOf(
    instance: Tenant,
    userId: string,
    query: string,
    page: PageRequest,
  ): Promise<Page<ListedMembership>> {
    const rows = await this.database.search<ListedMembership>(
      instance,
      sql`${select(sql`m.org_id`, instance.id)} AND m.user_id = ${userId}::uuid
        AND ${searchCondition(query, MEMBERSHIP_FIELDS)} ${BY_ORGANIZATION.tail(page)}`,
    );
    return BY_ORGANIZATION.page(rows, page);
  }

  async get(db: Db, organization: OrganizationKey, userId: string): Promise<ListedMembership> {
    if (!isUuid(userId)) throw membershipNotFound();
    const [membership] = await db.prisma.$queryRaw<ListedMembership[]>`
      ${select(sql`m.user_id`, organization.instanceId)}
        AND m.org_id = ${organization.id} AND m.user_id = ${userId}::uuid`;
    if (!membership) throw membershipNotFound();
    return membership;
  }
}
