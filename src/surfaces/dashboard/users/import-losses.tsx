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
  const { failed_total, unread, notes } = props.report;
  return (
    <>
      {failed_total > 0 && <Refused {...props} />}
      {unread.length > 0 && <Lost {...props} />}
      {notes.length > 0 && <Notes {...props} />}
    </>
  );
}

function Refused({ report: { dry_run, failed, failed_total }, hasOptions }: LossProps): VNode {
  const rowsByReason = new Map<string, number[]>();
  for (const { row, error } of failed) {
    const rows = rowsByReason.get(error) ?? [];
    rows.push(row);
    rowsByReason.set(error, rows);
  }
  return (
    <Panel
      id="refused"
      title={dry_run ? 'Rows that will be refused' : 'Rows that were refused'}
      lead="Once they are mended, import the whole file again. Users who are already here are skipped."
    >
      <FoldedTable
        columns={['Reason', 'At row']}
        rows={[...rowsByReason].map(([reason, rows]) => [inWords(reason, hasOptions), inRanges(rows)])}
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
