import type { ComponentChildren, VNode } from 'preact';
import { rowsOf } from '#flows/transfer/import-report.js';
import type { StoredReport } from '#flows/transfer/staging/staged-import.js';
import { formatCount } from '../components/counts.js';
import { Table } from '../components/lists.js';
import { Panel } from '../components/panel.js';
import { counted, inWords } from './import-words.js';

const SHOWN_UNFOLDED = 10;

interface LossProps {
  report: StoredReport;
  hasOptions: boolean;
}

/** Everything in the file that does not arrive as it is. */
export function Losses(props: LossProps): VNode {
  const { failed_total, memberships_failed_total, unread, notes } = props.report;
  return (
    <>
      {failed_total > 0 && <Refused {...props} />}
      {memberships_failed_total > 0 && <LeftOutMemberships {...props} />}
      {unread.length > 0 && <Lost {...props} />}
      {notes.length > 0 && <Notes {...props} />}
    </>
  );
}

function Refused({ report: { dry_run, failed, failed_total }, hasOptions }: LossProps): VNode {
  const groups = grouped(failed, ({ error }) => error);
  return (
    <Panel
      id="refused"
      title={dry_run ? 'Rows that will be refused' : 'Rows that were refused'}
      lead="Once they are mended, import the whole file again. Users who are already here are skipped."
    >
      <FoldedTable
        columns={['Reason', 'At row']}
        rows={groups.map(({ first, rows }) => [inWords(first.error, hasOptions), inRanges(rows)])}
        noun="more reason"
      />
      {failed_total > failed.length && (
        <p class="muted">
          These are the first {formatCount(failed.length)} of {counted(failed_total, 'row')}.
        </p>
      )}
    </Panel>
  );
}

function LeftOutMemberships({ report, hasOptions }: LossProps): VNode {
  const { dry_run, memberships_failed: failed, memberships_failed_total: total } = report;
  const groups = grouped(failed, ({ organization, error }) => `${organization}\n${error}`);
  return (
    <Panel
      id="memberships"
      title={dry_run ? 'Memberships that will be left out' : 'Memberships that were left out'}
      lead="The rest of each row is not affected. Once the cause is mended, import the whole file again."
    >
      <FoldedTable
        columns={['Organization', 'Reason', 'At row']}
        rows={groups.map(({ first, rows }) => [
          <bdi>{first.organization}</bdi>,
          inWords(first.error, hasOptions),
          inRanges(rows),
        ])}
        noun="more reason"
      />
      {total > failed.length && (
        <p class="muted">
          These are the first {formatCount(failed.length)} of {counted(total, 'membership')}.
        </p>
      )}
    </Panel>
  );
}

function Lost({ report: { dry_run, unread, columns }, hasOptions }: LossProps): VNode {
  const reasons = new Map(columns.map(({ name, why }) => [name, why]));
  return (
    <Panel
      id="lost"
      title={dry_run ? 'Columns that will be lost' : 'Columns that were lost'}
      lead={dry_run ? 'They hold values, and are not read.' : 'They held values, and were not read.'}
    >
      <FoldedTable
        columns={['Column', 'Lost in', 'Why']}
        rows={unread.map(({ field, count }) => [
          <code>{field}</code>,
          counted(count, 'row'),
          inWords(reasons.get(field) ?? '', false),
        ])}
        noun="more column"
      />
      {hasOptions && (
        <p>
          <a href="#options">Choose how to read them</a>
        </p>
      )}
    </Panel>
  );
}

function Notes({ report: { notes }, hasOptions }: LossProps): VNode {
  return (
    <Panel id="notes" title="Notes">
      <Table
        columns={['Note', 'At row']}
        rows={notes.map((note) => [inWords(note.note, hasOptions), rowsOf(note) || 'The whole file'])}
        empty=""
      />
    </Panel>
  );
}

function FoldedTable({
  columns,
  rows,
  noun,
}: {
  columns: string[];
  rows: ComponentChildren[][];
  noun: string;
}): VNode {
  const rest = rows.slice(SHOWN_UNFOLDED);
  return (
    <>
      <Table columns={columns} rows={rows.slice(0, SHOWN_UNFOLDED)} empty="" />
      {rest.length > 0 && (
        <details class="fold">
          <summary>{counted(rest.length, noun)}</summary>
          <Table columns={columns} rows={rest} empty="" />
        </details>
      )}
    </>
  );
}

/** The first failure with each key, and the rows of all that have it. */
function grouped<T extends { row: number }>(
  failures: T[],
  keyOf: (failure: T) => string,
): { first: T; rows: number[] }[] {
  const groups = new Map<string, { first: T; rows: number[] }>();
  for (const failure of failures) {
    const group = groups.get(keyOf(failure)) ?? { first: failure, rows: [] };
    group.rows.push(failure.row);
    groups.set(keyOf(failure), group);
  }
  return [...groups.values()];
}

/** As in “2–40, 57”. */
function inRanges(rows: number[]): string {
  const ranges: [first: number, last: number][] = [];
  for (const row of rows) {
    const range = ranges.at(-1);
    if (range?.[1] === row - 1) range[1] = row;
    else ranges.push([row, row]);
  }
  return ranges.map(([first, last]) => (first === last ? first : `${first}–${last}`)).join(', ');
}
