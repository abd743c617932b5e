import { Injectable } from '@nestjs/common';
import { DASHBOARD_INSTANCE_ID } from '#domain/instances/dashboard-instance.js';
import { Database } from '#platform/database/database.js';
import { type Event, Prisma } from '#platform/database/generated/client.js';
import { type Tenant, workspaceTenant } from '#platform/fairness/tenant.js';
import { dateField, textField, uuidField } from '#platform/search/field-kinds.js';
import { Keyset, type Page, type PageRequest, cutBySize } from '#platform/search/keyset.js';
import { searchCondition } from '#platform/search/to-sql.js';

const { sql } = Prisma;

const FIELDS = {
  id: uuidField(sql`e.id`),
  type: textField(sql`e.type`),
  user_id: uuidField(sql`e.user_id`),
  organization_id: textField(sql`e.data ->> 'organization_id'`, (id) => id),
  actor_type: textField(sql`e.actor_type`),
  actor_id: textField(sql`e.actor_id`),
  ip_address: textField(sql`e.ip_address`),
  created_at: dateField(sql`e.created_at`),
};

/** `actorEmail` is a dashboard member's, looked up now rather than kept. */
export type ListedEvent = Omit<Event, 'instanceId' | 'workspaceId'> & { actorEmail: string | null };

const KEYSET = new Keyset<ListedEvent>(sql`e.created_at`, sql`e.id`, (event) => event.createdAt);

@Injectable()
export class EventSearchRepository {
  constructor(private readonly database: Database) {}

  ofInstance(instance: Tenant, query: string, page: PageRequest): Promise<Page<ListedEvent>> {
    return this.find(instance, sql`e.instance_id = ${instance.id}`, query, page);
  }

  ofWorkspace(workspaceId: string, query: string, page: PageRequest): Promise<Page<ListedEvent>> {
    return this.find(
      workspaceTenant(workspaceId),
      sql`e.instance_id = ${DASHBOARD_INSTANCE_ID} AND e.organization_id = ${workspaceId}`,
      query,
      page,
    );
  }

  private async find(
    tenant: Tenant,
    stream: Prisma.Sql,
    query: string,
    page: PageRequest,
  ): Promise<Page<ListedEvent>> {
    const select = sql`
      SELECT e.id, e.type, e.actor_type AS "actorType", e.actor_id AS "actorId", e.user_id AS "userId",
        e.ip_address AS "ipAddress", e.data, e.created_at AS "createdAt",
        CASE WHEN e.actor_type = 'member' THEN (
          SELECT email FROM users WHERE instance_id = ${DASHBOARD_INSTANCE_ID} AND id = e.actor_id::uuid
        ) END AS "actorEmail"
      FROM events e WHERE ${stream} AND ${searchCondition(query, FIELDS)} ${KEYSET.tail(page)}`;
    const rows = await this.database.search<ListedEvent>(tenant, cutBySize(select, 'data'));
    return KEYSET.page(rows, page);
  }
}
