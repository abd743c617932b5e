import type { ComponentChildren, VNode } from 'preact';
import type { StoredReport } from '#flows/transfer/staging/staged-import.js';
import { FORMAT_LABELS, counted, labelOf } from './import-words.js';

/** The words on the button that runs the import, unless it would change nothing. */
export function importLabel({
  created,
  completed,
  memberships_created: joined,
}: StoredReport): string | undefined {
  if (created > 0) return `Import ${counted(created, 'user')}`;
  if (completed > 0) return `Complete ${counted(completed, 'user')}`;
  return joined > 0 ? `Add ${counted(joined, 'membership')}` : undefined;
}

/** As in “3 rows will be” before the import, and “3 rows were” after it. */
function subject({ dry_run }: StoredReport, count: number, noun: string): string {
  return `${counted(count, noun)} ${dry_run ? 'will be' : count === 1 ? 'was' : 'were'}`;
}

export function Verdict({ report, children }: { report: StoredReport; children: ComponentChildren }): VNode {
  const { format, dry_run } = report;
  const source =
    format === 'csv' ? 'as a plain table' : `as an export from ${labelOf(FORMAT_LABELS, format ?? '')}`;
  const lead = [format && `The file was read ${source}.`, dry_run && 'Nothing has been changed yet.'];
  const findings = findingsOf(report);
  return (
    <section class="panel stack verdict">
      <div>
        <h2>{headlineOf(report)}</h2>
        <p class="muted">{lead.filter(Boolean).join(' ')}</p>
      </div>
      {findings.length > 0 && (
        <ul class="findings">
          {findings.map((finding) => (
            <li>{finding}</li>
          ))}
        </ul>
      )}
      {children}
    </section>
  );
}

function headlineOf(report: StoredReport): string {
  if (report.created > 0) return `${subject(report, report.created, 'user')} imported`;
  if (report.completed > 0) return `${subject(report, report.completed, 'user')} completed`;
  if (report.memberships_created > 0)
    return `${subject(report, report.memberships_created, 'membership')} added`;
  return report.dry_run ? 'Nobody can be imported' : 'Nobody was imported';
}

function findingsOf(report: StoredReport): ComponentChildren[] {
  const { created, completed, held, failed_total: failed, unread, notes } = report;
  const skipped = report.skipped - completed;
  const {
    memberships_created: joined,
    organizations_created: founded,
    memberships_failed_total: leftOut,
  } = report;
  const isWhole = created > 0 && skipped + failed + leftOut + unread.length + notes.length === 0;
  return [
    joined > 0 && created + completed > 0 && `${subject(report, joined, 'membership')} added.`,
    founded > 0 && `${subject(report, founded, 'organization')} created.`,
    failed > 0 && <a href="#refused">{subject(report, failed, 'row')} refused.</a>,
    leftOut > 0 && <a href="#memberships">{subject(report, leftOut, 'membership')} left out.</a>,
    held > 0 && (
      <a href="#notes">
        {subject(report, held, 'user')} blocked, over a lock or a second step that is not carried over.
      </a>
    ),
    unread.length > 0 && <a href="#lost">{subject(report, unread.length, 'column')} lost.</a>,
    completed > 0 && `${subject(report, completed, 'user')} given what an earlier import left out.`,
    skipped > 0 && `${subject(report, skipped, 'row')} skipped, as already here or not to be carried over.`,
    notes.length > 0 && (
      <a href="#notes">
        There {notes.length === 1 ? 'is' : 'are'} {counted(notes.length, 'note')} to read.
      </a>
    ),
    isWhole &&
      (report.dry_run
        ? 'No row will be refused, and no column is unread.'
        : 'No row was refused, and no column was unread.'),
  ].filter(Boolean);
}
