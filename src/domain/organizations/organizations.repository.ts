import { Injectable } from '@nestjs/common';
import { randomId } from '#platform/crypto/random.js';
import { Database } from '#platform/database/database.js';
import type { Db, Tx } from '#platform/database/db.js';
import { Prisma } from '#platform/database/generated/client.js';
import type { Tenant } from '#platform/fairness/tenant.js';
import { type SearchField, dateField, flagField, textField } from '#platform/search/field-kinds.js';
import { Keyset, type Page, type PageRequest, cutBySize } from '#platform/search/keyset.js';
import { searchCondition } from '#platform/search/to-sql.js';
import type { Organization, OrganizationKey } from './organization.js';
import { organizationNotFound } from './refusals.js';
import { readReference } from './slug.js';

const { sql } = Prisma;

const COLUMNS = sql`
  o.instance_id AS "instanceId", o.id, o.name, o.slug, o.external_id AS "externalId", o.metadata,
  o.member_count AS "memberCount", o.allow_sso AS "allowSso", o.source, o.created_at AS "createdAt",
  o.updated_at AS "updatedAt"`;

/** Of `orgs o`, in searches of organizations and of a user's memberships. */
export const ORGANIZATION_FIELDS = {
  name: textField(sql`o.name`),
  slug: textField(sql`o.slug`, (slug) => slug.toLowerCase()),
  external_id: textField(sql`o.external_id`, (id) => id),
};

const FIELDS: Record<string, SearchField> = {
  id: textField(sql`o.id`, (id) => id),
  ...ORGANIZATION_FIELDS,
  domain: (term) => sql`EXISTS (
    SELECT FROM org_domains d WHERE d.instance_id = o.instance_id AND d.org_id = o.id
      AND ${textField(sql`d.domain`)(term)})`,
  allow_sso: flagField(sql`o.allow_sso`),
  created_at: dateField(sql`o.created_at`),
  updated_at: dateField(sql`o.updated_at`),
};

const KEYSET = new Keyset<Organization>(sql`o.created_at`, sql`o.id`, (row) => row.createdAt, 'text');

export type OrganizationFields = Partial<
  Pick<
    Prisma.OrganizationCreateManyInput,
    'name' | 'slug' | 'externalId' | 'metadata' | 'allowSso' | 'source'
  >
>;

/**
 * A `reference` is an id or a slug from outside. Whatever changes an organization, its members, invitations or domains
 * takes its lock first, and any user's lock before that.
 */
@Injectable()
export class OrganizationsRepository {
  constructor(private readonly database: Database) {}

  async find(db: Db, instanceId: string, reference: string): Promise<Organization | null> {
    const named = readReference(reference);
    return named && db.prisma.organization.findFirst({ where: { instanceId, ...named } });
  }

  async get(db: Db, instanceId: string, reference: string): Promise<Organization> {
    const organization = await this.find(db, instanceId, reference);
    if (!organization) throw organizationNotFound();
    return organization;
  }

  async lock(tx: Tx, instanceId: string, reference: string): Promise<Organization | null> {
    const named = readReference(reference);
    if (!named) return null;
    const [organization] = await tx.prisma.$queryRaw<Organization[]>`
      SELECT ${COLUMNS} FROM orgs o WHERE o.instance_id = ${instanceId}
        AND ${'id' in named ? sql`o.id = ${named.id}` : sql`o.slug = ${named.slug}`} FOR UPDATE`;
    return organization ?? null;
  }

  async search(instance: Tenant, query: string, page: PageRequest): Promise<Page<Organization>> {
    const select = sql`
      SELECT ${COLUMNS} FROM orgs o
      WHERE o.instance_id = ${instance.id} AND ${searchCondition(query, FIELDS)} ${KEYSET.tail(page)}`;
    return KEYSET.page(
      await this.database.search<Organization>(instance, cutBySize(select, 'metadata')),
      page,
    );
  }

  /** Null when the slug or the external id is taken. */
  async create(
    tx: Tx,
    instanceId: string,
    fields: OrganizationFields & { name: string; slug: string },
  ): Promise<Organization | null> {
    const [created] = await tx.prisma.organization.createManyAndReturn({
      data: [{ instanceId, id: randomId('org'), ...fields }],
      skipDuplicates: true,
    });
    return created ?? null;
  }

  /** Fails with a unique violation when the slug or the external id is taken. */
  update(tx: Tx, { instanceId, id }: OrganizationKey, fields: OrganizationFields): Promise<Organization> {
    return tx.prisma.organization.update({
      where: { instanceId_id: { instanceId, id } },
      data: { ...fields, updatedAt: new Date() },
    });
  }

  findByExternalId(db: Db, instanceId: string, externalId: string): Promise<Organization | null> {
    return db.prisma.organization.findFirst({ where: { instanceId, externalId } });
  }

  async delete(tx: Tx, { instanceId, id }: OrganizationKey): Promise<void> {
    await tx.prisma.organization.deleteMany({ where: { instanceId, id } });
  }
}
