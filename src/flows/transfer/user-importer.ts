import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { NATIVE_SCHEME, PasswordHasher } from '#domain/credentials/password-hasher.js';
import { AuditLog } from '#domain/events/audit-log.js';
import type { Actor } from '#domain/events/event.js';
import type { Instance } from '#domain/instances/instance.js';
import { Vault } from '#platform/crypto/vault.js';
import { Database } from '#platform/database/database.js';
import type { Candidate } from './candidate.js';
import type { ImportOptions } from './import-options.js';
import { ImportReport } from './import-report.js';
import type { Entry } from './entry.js';
import { refreshMembershipStatistics } from './memberships/imported-memberships.repository.js';
import { MembershipImporter } from './memberships/membership-importer.js';
import { readUsers } from './read-users.js';
import { withSpooled } from './spool.js';
import { tally } from './tally.js';
import { type Pace, TransferTurns } from './transfer-turns.js';
import { UploadSlots } from './upload-slots.js';
import { BatchWriter } from './writing/batch-writer.js';
import { refreshStatistics } from './writing/imported-users.repository.js';
import { Rehearsal } from './writing/rehearsal.repository.js';

const BATCH_ROWS = 1_000;
/** Each webhook's payload is a query of its own, within the batch's transaction. */
const BATCH_ROWS_WITH_WEBHOOKS = 200;
/** Keeps a batch of large rows small. */
const BATCH_CHARACTERS = 256 * 1024;
/** The counts of a report that mean growing tables, each with what refreshes their statistics. */
const GROWING = [
  ['created', refreshStatistics],
  ['organizations_created', refreshMembershipStatistics],
  ['memberships_created', refreshMembershipStatistics],
] as const;
type Growing = (typeof GROWING)[number][0];

export interface ImportJob {
  instance: Instance;
  actor: Actor;
  options: ImportOptions;
  source: AsyncIterable<Buffer>;
  /** Bounds what gzip may unpack to. */
  maxBytes: number;
  onProgress?: (report: ImportReport) => void;
}

/** Each batch commits by itself. An import that is cut short keeps what it stored, and a rerun does the rest. */
@Injectable()
export class UserImporter {
  private readonly uploads = new UploadSlots();

  constructor(
    private readonly database: Database,
    private readonly vault: Vault,
    private readonly writer: BatchWriter,
    private readonly audit: AuditLog,
    private readonly turns: TransferTurns,
    private readonly hasher: PasswordHasher,
    private readonly memberships: MembershipImporter,
  ) {}

  /** For a route, which gives up its database turn meanwhile. `use` is given the file once all of it has arrived. */
  receive<T>(
    instance: Instance,
    upload: Readable,
    use: (source: AsyncIterable<Buffer>) => Promise<T>,
  ): Promise<T> {
    return this.uploads.hold(instance, () =>
      this.database.shares.stepAside(instance, () => withSpooled(upload, use)),
    );
  }

  async import(job: ImportJob): Promise<ImportReport> {
    const report = new ImportReport(job.options.dryRun);
    const pace = this.turns.begin(job.instance);
    let finished = false;
    try {
      await pace.inTurn(() => this.run(job, report, pace));
      finished = true;
      return report;
    } finally {
      pace.end();
      const { format, created, skipped, completed, failed_total: failed } = report;
      const {
        memberships_created,
        organizations_created,
        memberships_failed_total: memberships_failed,
      } = report;
      if (!report.dry_run && (finished || created + completed + memberships_created > 0)) {
        const memberships = { memberships_created, memberships_failed, organizations_created };
        const data = { format, created, skipped, completed, failed, ...memberships, finished };
        await this.database.shares.inTurn(job.instance, () =>
          this.audit.recordAlone(job.actor, {
            instanceId: job.instance.id,
            type: 'users.imported',
            data,
          }),
        );
      }
    }
  }

  private async run(job: ImportJob, report: ImportReport, pace: Pace): Promise<void> {
    const { instance, actor, options, maxBytes } = job;
    const target = { instance, actor, webhooks: options.webhooks, startedAt: new Date() };
    const context = {
      options,
      maxBytes,
      pause: () => pace.pause(),
      vault: this.vault,
      connections: instance.connections,
    };
    const entries = readUsers(job.source, context, report);
    const rehearsal = options.dryRun ? new Rehearsal(this.database, this.memberships, target) : undefined;
    const { shares } = this.database;
    const analyzeAt = new Map<Growing, number>();
    try {
      for await (const batch of batches(entries, options.webhooks ? BATCH_ROWS_WITH_WEBHOOKS : BATCH_ROWS)) {
        await pace.pause();
        const candidates = batch.flatMap((entry) => ('error' in entry ? [] : (entry.candidate ?? [])));
        await this.hashPlainPasswords(job, candidates, pace);
        const steps =
          candidates.length === 0
            ? []
            : await shares.inTurn(
                instance,
                () => rehearsal?.apply(candidates) ?? this.writer.apply(target, candidates),
              );
        tally(report, batch, steps);
        job.onProgress?.(report);
        if (!rehearsal) await this.analyzeIfGrown(report, analyzeAt);
      }
    } finally {
      await rehearsal?.close();
    }
  }

  /** `at` holds the counts at which the tables' statistics are next refreshed. */
  private async analyzeIfGrown(report: ImportReport, at: Map<Growing, number>): Promise<void> {
    for (const [count, refresh] of GROWING) {
      const next = at.get(count) ?? BATCH_ROWS;
      if (report[count] < next) continue;
      await refresh(this.database);
      at.set(count, next * 8);
    }
  }

  /** One at a time, in the queue that sign-ins use. A dry run stores nothing, and so spares the work. */
  private async hashPlainPasswords(
    { instance, options }: ImportJob,
    candidates: Candidate[],
    pace: Pace,
  ): Promise<void> {
    for (const candidate of candidates) {
      const { plainPassword } = candidate;
      if (plainPassword === null) continue;
      candidate.plainPassword = null;
      candidate.password = options.dryRun
        ? { scheme: NATIVE_SCHEME, hash: '' }
        : await this.database.shares.inTurn(instance, () => this.hasher.hash(instance, plainPassword));
      await pace.pause();
    }
  }
}

async function* batches(entries: AsyncIterable<Entry>, rows: number): AsyncGenerator<Entry[]> {
  let batch: Entry[] = [];
  let size = 0;
  for await (const entry of entries) {
    batch.push(entry);
    const candidate = 'error' in entry ? null : entry.candidate;
    if (candidate?.metadata || candidate?.identities.length || candidate?.passkeys.length)
      size += JSON.stringify([candidate.metadata, candidate.identities, candidate.passkeys]).length;
    if (candidate?.memberships.length) size += JSON.stringify(candidate.memberships).length;
    if (batch.length < rows && size < BATCH_CHARACTERS) continue;
    yield batch;
    [batch, size] = [[], 0];
  }
  yield batch;
}
