import { Injectable } from '@nestjs/common';
import { Database } from '#platform/database/database.js';
import { type App, Prisma } from '#platform/database/generated/client.js';
import { type Page, type PageRequest, cutBySize, newestFirst, pageOf } from '#platform/search/keyset.js';
import { toPlainText } from '#platform/validation/text.js';
import { DASHBOARD_WORKSPACE_ID } from './dashboard-instance.js';
import type { Instance } from './instance.js';
import { InstancesRepository } from './instances.repository.js';

const SUMMARY = {
  instances: {
    select: { id: true, subdomain: true, environment: true },
    orderBy: { createdAt: 'asc' },
    take: 4,
  },
} as const;
export type AppSummary = Prisma.AppGetPayload<{ include: typeof SUMMARY }>;

export interface CatalogFilter {
  /** Every workspace's, when absent. */
  workspaceId?: string;
  appId?: string;
  /** Part of an app's name or of a subdomain. */
  text?: string;
}

/** Lists apps and instances a page at a time. The dashboard's own are never among them. */
@Injectable()
export class CatalogRepository {
  constructor(
    private readonly database: Database,
    private readonly repository: InstancesRepository,
  ) {}

  async app(id: string): Promise<App | null> {
    return /^app_\w{1,40}$/.test(id)
      ? this.database.prisma.app.findFirst({ where: { id, ...ofWorkspace({}) } })
      : null;
  }

  async apps(filter: CatalogFilter, page: PageRequest): Promise<Page<AppSummary>> {
    const { where, ...order } = newestFirst(page);
    const contains = containing(filter.text);
    const matching = contains && {
      OR: [{ name: contains }, { instances: { some: { subdomain: contains } } }],
    };
    const query = {
      where: { AND: [where, ofWorkspace(filter), matching ?? {}] },
      ...order,
      include: SUMMARY,
    };
    return pageOf(await this.database.prisma.app.findMany(query), page, (app) => app.createdAt);
  }

  /** The ids of the damaged instances among those that these summaries name. */
  async damagedIn(apps: readonly AppSummary[]): Promise<Set<string>> {
    const ids = apps.flatMap(({ instances }) => instances.map(({ id }) => id));
    const instances = await this.repository.findAllBy(this.database, 'id', ids);
    return new Set(instances.filter(({ damage }) => damage.length > 0).map(({ id }) => id));
  }

  async instances(filter: CatalogFilter, page: PageRequest): Promise<Page<Instance>> {
    const { where, ...order } = newestFirst(page);
    const appId = filter.appId === undefined ? undefined : toPlainText(filter.appId, 64);
    const query = {
      where: { AND: [where, { app: ofWorkspace(filter), appId, subdomain: containing(filter.text) }] },
      ...order,
    };
    const listed = await this.database.prisma.instance.findMany({ ...query, select: { id: true } });
    const ids = await this.withinOnePage(listed.map(({ id }) => id));
    const rows = await this.repository.list(this.database, { ...order, where: { id: { in: ids } } });
    return {
      ...pageOf(rows, page, (instance) => instance.createdAt),
      more: listed.length > Math.min(ids.length, page.limit),
    };
  }

  /** An instance's lists can take most of a megabyte, so a page of such instances ends early. */
  private async withinOnePage(ids: string[]): Promise<string[]> {
    const select = Prisma.sql`
      SELECT id, created_at AS "createdAt", concat(redirect_uris, apis, roles, settings) AS lists
      FROM instances WHERE id = ANY(${ids})`;
    const rows = await this.database.prisma.$queryRaw<
      { id: string }[]
    >`SELECT id FROM (${cutBySize(select, 'lists')}) cut`;
    return rows.map(({ id }) => id);
  }
}

function ofWorkspace({ workspaceId }: CatalogFilter): { workspaceId: Prisma.StringFilter } {
  return { workspaceId: { equals: workspaceId, not: DASHBOARD_WORKSPACE_ID } };
}

/** Prisma's filter for typed search text, or none when the text is empty. */
export function containing(text = ''): { contains: string; mode: 'insensitive' } | undefined {
  const contains = toPlainText(text, 100).replace(/[\\%_]/g, '\\$&');
  return contains === '' ? undefined : { contains, mode: 'insensitive' };
}
