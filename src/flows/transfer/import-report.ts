import {
  anyObject,
  boolean,
  integer,
  listOf,
  nullable,
  object,
  oneOf,
  string,
} from '#platform/http/operation.js';
import { FORMAT_NAMES, type FormatName } from './import-options.js';
import type { Failure } from './reading/raw-row.js';

const MAX_FAILURES = 1_000;
const MAX_NOTES = 100;
const MORE_NOTES = 'There are further notes, which are not listed';
const MAX_ROWS_PER_NOTE = 20;

export const IMPORT_REPORT = object(
  {
    format: nullable(oneOf(...FORMAT_NAMES)),
    dry_run: boolean,
    created: integer,
    skipped: integer,
    completed: integer,
    failed: listOf(object({ row: integer, error: string })),
    failed_total: integer,
    notes: listOf(object({ note: string, count: integer, rows: listOf(integer) })),
    held: integer,
    memberships_created: integer,
    organizations_created: integer,
    memberships_failed: listOf(object({ row: integer, organization: string, error: string })),
    memberships_failed_total: integer,
    columns: listOf(
      object({
        name: string,
        read_as: nullable(string),
        status: oneOf('read', 'ignored', 'unread'),
        why: nullable(string),
        count: integer,
      }),
    ),
    unread: listOf(object({ field: string, count: integer })),
  },
  {
    preview: listOf(
      object({
        row: integer,
        external_id: nullable(string),
        email: string,
        email_verified: boolean,
        name: nullable(string),
        avatar_url: nullable(string),
        status: string,
        role: nullable(string),
        created_at: nullable(string),
        password: nullable(string),
        must_change_password: boolean,
        two_step: boolean,
        providers: listOf(string),
        metadata: anyObject,
        organizations: listOf(object({ slug: string, roles: listOf(string) })),
      }),
    ),
  },
);

/** A column, or a field of JSON, under the file's own spelling. */
export interface Column {
  name: string;
  read_as: string | null;
  status: 'read' | 'ignored' | 'unread';
  why: string | null;
  /** The rows in which it holds a value. */
  count: number;
}

/** A user as they would be stored, without their secrets. */
export interface PreviewUser {
  row: number;
  external_id: string | null;
  email: string;
  email_verified: boolean;
  name: string | null;
  avatar_url: string | null;
  status: string;
  role: string | null;
  created_at: string | null;
  /** The hash's scheme. */
  password: string | null;
  must_change_password: boolean;
  two_step: boolean;
  providers: string[];
  metadata: object;
  /** The memberships that this row adds. */
  organizations: { slug: string; roles: string[] }[];
}

/** A membership that was left out. Its row is still counted as created or skipped. */
export interface MembershipFailure extends Failure {
  /** As the row names it. */
  organization: string;
}

interface Note {
  note: string;
  /** How many rows it is about; 0 when it is about the file. */
  count: number;
  rows: number[];
}

/** Every row is counted once, in `created`, `skipped` or `failed_total`. The lists are capped, and the counts are not. */
export class ImportReport {
  format: FormatName | null = null;
  dry_run: boolean;
  created = 0;
  skipped = 0;
  /** The skipped rows that filled empty fields of a user imported earlier. */
  completed = 0;
  readonly failed: Failure[] = [];
  failed_total = 0;
  readonly notes: Note[] = [];
  /** The rows whose user is blocked for a lock or a second step that could not be carried over. */
  held = 0;
  memberships_created = 0;
  organizations_created = 0;
  readonly memberships_failed: MembershipFailure[] = [];
  memberships_failed_total = 0;
  columns: Column[] = [];
  /** What held a value that is not stored, and is not known to be safe to leave. */
  unread: { field: string; count: number }[] = [];
  /** The first users that a dry run would create. */
  preview?: PreviewUser[];

  constructor(dryRun: boolean) {
    this.dry_run = dryRun;
    if (dryRun) this.preview = [];
  }

  fail(failure: Failure): void {
    if (this.failed_total++ < MAX_FAILURES) this.failed.push(failure);
  }

  failMembership(failure: MembershipFailure): void {
    if (this.memberships_failed_total++ < MAX_FAILURES) this.memberships_failed.push(failure);
  }

  note(given: string, row?: number): void {
    const find = (text: string): Note | undefined => this.notes.find((each) => each.note === text);
    const text = find(given) || this.notes.length < MAX_NOTES ? given : MORE_NOTES;
    let note = find(text);
    if (!note) this.notes.push((note = { note: text, count: 0, rows: [] }));
    if (row !== undefined && note.count++ < MAX_ROWS_PER_NOTE) note.rows.push(row);
  }
}

export function summaryOf(report: ImportReport): string {
  const { dry_run, created, skipped, completed, failed_total, held } = report;
  const filled = completed > 0 ? ` (${completed} of them filled empty fields)` : '';
  const blocked = held > 0 ? ` ${held} blocked for a lock or a second step that was not carried over.` : '';
  const counts = `${created} created, ${skipped} skipped${filled}, ${failed_total} failed.${blocked}${membershipCounts(report)}`;
  return dry_run ? `Dry run, so nothing was changed: ${counts}` : counts;
}

/** Empty for a file that changes no membership and loses none. */
function membershipCounts(report: ImportReport): string {
  const { memberships_created: created, memberships_failed_total: failed } = report;
  if (created + failed === 0) return '';
  return ` Memberships: ${created} created, ${failed} failed. Organizations: ${report.organizations_created} created.`;
}

export function rowsOf({ count, rows }: Note): string {
  return rows.join(', ') + (count > rows.length ? ` and ${count - rows.length} more` : '');
}
