import { Prisma } from '../database/generated/client.js';
import { InvalidInput } from '../validation/public-error.js';
import { isUuid } from '../validation/text.js';

export interface PageRequest {
  limit: number;
  cursor?: string;
}

export interface Page<Row> {
  rows: Row[];
  more: boolean;
  /** The cursor of the page that starts after this row. */
  cursorAfter: (row: Row) => string;
}

/** Newest first by a time, with the id to break ties. A page costs the same at any depth, and skips no row. */
export class Keyset<Row extends { id: string }> {
  constructor(
    private readonly time: Prisma.Sql,
    private readonly id: Prisma.Sql,
    private readonly timeOf: (row: Row) => Date,
  ) {}

  /** Follows a query's WHERE conditions. */
  tail({ limit, cursor }: PageRequest): Prisma.Sql {
    const order = Prisma.sql`ORDER BY ${this.time} DESC, ${this.id} DESC LIMIT ${limit + 1}`;
    if (cursor === undefined) return order;
    const [, time, id = ''] = /^(-?\d{1,13})_(.*)$/.exec(cursor) ?? [];
    if (!isUuid(id)) throw new InvalidInput('cursor', 'must come from a Link header');
    return Prisma.sql`AND (${this.time}, ${this.id}) < (${new Date(Number(time))}::timestamptz, ${id}::uuid) ${order}`;
  }

  page(rows: Row[], { limit }: PageRequest): Page<Row> {
    return {
      rows: rows.slice(0, limit),
      more: rows.length > limit,
      cursorAfter: (row) => `${this.timeOf(row).getTime()}_${row.id}`,
    };
  }
}
