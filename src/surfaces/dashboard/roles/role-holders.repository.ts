import { Injectable } from '@nestjs/common';
import { Database } from '#platform/database/database.js';
import { Prisma } from '#platform/database/generated/client.js';
import type { Tenant } from '#platform/fairness/tenant.js';

/** Counting stops just past this. */
export const MAX_COUNTED_HOLDERS = 10_000;

@Injectable()
export class RoleHoldersRepository {
  constructor(private readonly database: Database) {}

  /** How many memberships hold a role, across all of the instance's organizations. */
  async count(instance: Tenant, role: string): Promise<number> {
    const [row] = await this.database.search<{ count: number }>(
      instance,
      Prisma.sql`
        SELECT count(*)::int FROM (
          SELECT FROM org_members WHERE instance_id = ${instance.id} AND ${role} = ANY (roles)
          LIMIT ${MAX_COUNTED_HOLDERS + 1}
        ) holders`,
    );
    return row?.count ?? 0;
  }
}
