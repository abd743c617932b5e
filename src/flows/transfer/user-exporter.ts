import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { stringify } from 'csv-stringify/sync';
import type { FastifyReply } from 'fastify';
import { AuditLog } from '#domain/events/audit-log.js';
import type { Actor } from '#domain/events/event.js';
import type { Instance } from '#domain/instances/instance.js';
import { Vault } from '#platform/crypto/vault.js';
import { Database } from '#platform/database/database.js';
import { FairQueue } from '#platform/fairness/fair-queue.js';
import { leavesRoom } from '#platform/fairness/room.js';
import { guardCell } from './cell-guard.js';
import { exportedColumns, exportedUsers } from './exported-users.repository.js';
import { jsonOf } from './json-text.js';
import { TransferTurns } from './transfer-turns.js';

export const EXPORT_TYPES = { ndjson: 'application/x-ndjson', csv: 'text/csv' };
export const EXPORT_FORMATS = ['ndjson', 'csv'] as const;

/** Each export that is under way keeps a page in memory. Any more wait. */
const OPEN_EXPORTS = 16;
const STALLED_MS = 60_000;

export interface ExportOptions {
  format: (typeof EXPORT_FORMATS)[number];
  withSecrets: boolean;
}

@Injectable()
export class UserExporter {
  private readonly open = new FairQueue({
    mayStart: (running) => running.workspace === 0 || leavesRoom(OPEN_EXPORTS, running),
  });

  constructor(
    private readonly database: Database,
    private readonly vault: Vault,
    private readonly audit: AuditLog,
    private readonly turns: TransferTurns,
  ) {}

  /** The event comes first, so that a download that is broken off is on record too. */
  async export(instance: Instance, actor: Actor, options: ExportOptions): Promise<Readable> {
    const data = { format: options.format, with_secrets: options.withSecrets };
    await this.audit.recordAlone(actor, { instanceId: instance.id, type: 'users.exported', data });
    return Readable.from(this.text(instance, options), { objectMode: false });
  }

  async download(
    reply: FastifyReply,
    instance: Instance,
    actor: Actor,
    options: ExportOptions,
  ): Promise<Readable> {
    const stream = await this.export(instance, actor, options);
    // A reader that has stopped would keep its place for ever. An export that waits for its turn is not stalled.
    reply.raw.setTimeout(STALLED_MS, () => reply.raw.writableNeedDrain && reply.raw.destroy());
    reply.type(`${EXPORT_TYPES[options.format]}; charset=utf-8`);
    reply.header(
      'content-disposition',
      `attachment; filename="${instance.subdomain}-users.${options.format}"`,
    );
    return stream;
  }

  /** Each page is read and written in a turn. None is held while a slow reader waits. */
  private async *text(instance: Instance, options: ExportOptions): AsyncGenerator<string> {
    const pages = this.pages(instance, options);
    await this.open.acquire(instance);
    const pace = this.turns.begin(instance);
    try {
      for (;;) {
        const page = await pace.inTurn(() => this.database.shares.inTurn(instance, () => pages.next()));
        if (page.done) return;
        yield page.value;
      }
    } finally {
      pace.end();
      this.open.release(instance);
    }
  }

  private async *pages(instance: Instance, { format, withSecrets }: ExportOptions): AsyncGenerator<string> {
    const columns = exportedColumns(withSecrets);
    // Without the byte-order mark, Excel reads UTF-8 in the local code page.
    if (format === 'csv') yield `\uFEFF${columns.join(',')}\r\n`;
    for await (const users of exportedUsers(this.database, instance, withSecrets ? this.vault : null)) {
      yield format === 'ndjson'
        ? users.map((user) => lineOf(user, columns)).join('')
        : stringify(
            users.map((user) => columns.map((column) => cellOf(user[column]))),
            { record_delimiter: 'windows', quoted_match: /[;\t]/ },
          );
    }
  }
}

function lineOf(user: Record<string, unknown>, columns: string[]): string {
  const fields = columns.map((name) => `"${name}":${jsonOf(user[name])}`);
  return `{${fields.join(',')}}\n`;
}

function cellOf(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (value instanceof Date) return value.toISOString();
  if (typeof value === 'string') return guardCell(value);
  // A spreadsheet that splits on semicolons would start a cell after one, whatever the quotes.
  return jsonOf(value).replace(/;(?=[ =+@-])/g, '\\u003b');
}
