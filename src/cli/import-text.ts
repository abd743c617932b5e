import {
  type Column,
  type ImportReport,
  type PreviewUser,
  rowsOf,
  summaryOf,
} from '#flows/transfer/import-report.js';
import { excerpt } from '#platform/validation/text.js';
import { counted, table } from './output.js';

const MEMBERSHIPS_SHOWN = 5;

/** A dry run also shows how each column is read, and the first users. The counts come last, where the eye lands. */
export function describeImport(report: ImportReport): string {
  const { columns, preview = [], failed, notes } = report;
  const unlisted = report.failed_total - failed.length;
  const unlistedMemberships = report.memberships_failed_total - report.memberships_failed.length;
  const whyOf = new Map(columns.map(({ name, why }) => [name, why]));
  const sections = [
    report.dry_run ? titled('Columns', ['COLUMN', 'ROWS', 'READ AS'], columns.map(columnRow)) : '',
    titled(
      'First users',
      ['ROW', 'EMAIL', 'VERIFIED', 'NAME', 'STATUS', 'ROLE', 'CREATED', 'SIGN-IN', 'METADATA'],
      preview.map(userRow),
    ),
    titled('Their memberships', ['ROW', 'ORGANIZATION', 'ROLES'], preview.flatMap(membershipRows)),
    titled(
      'Not stored',
      ['FIELD', 'ROWS', 'WHY'],
      report.unread.map(({ field, count }) => [field, String(count), whyOf.get(field) ?? '']),
    ),
    [
      ...failed.map(({ row, error }) => `Row ${row}: ${error}`),
      ...(unlisted > 0 ? [`${counted(unlisted, 'more row')} failed.`] : []),
      ...report.memberships_failed.map(
        ({ row, organization, error }) => `Row ${row}, membership of ${organization}: ${error}`,
      ),
      ...(unlistedMemberships > 0 ? [`${counted(unlistedMemberships, 'more membership')} failed.`] : []),
      ...notes.map((note) => `Note: ${note.note}${note.count > 0 ? ` (rows: ${rowsOf(note)})` : ''}`),
      `${report.format ? `Read as ${report.format}. ` : ''}${summaryOf(report)}`,
    ].join('\n'),
  ];
  return sections.filter(Boolean).join('\n\n');
}

function titled(title: string, header: string[], rows: string[][]): string {
  return rows.length === 0 ? '' : `${title}:\n${table([header, ...rows]).replace(/^/gm, '  ')}`;
}

function columnRow({ name, count, status, read_as: readAs, why }: Column): string[] {
  const use = {
    read: readAs ?? '(read)',
    ignored: `(ignored: ${why ?? ''})`,
    unread: count > 0 ? '(not read)' : '(empty)',
  };
  return [name, String(count), use[status]];
}

function userRow(user: PreviewUser): string[] {
  const methods = [
    ...(user.password ? [`${user.must_change_password ? 'temporary ' : ''}password (${user.password})`] : []),
    ...user.providers,
    ...(user.two_step ? ['authenticator'] : []),
  ];
  return [
    String(user.row),
    user.email,
    user.email_verified ? 'yes' : 'no',
    excerpt(user.name ?? '', 30),
    user.status,
    user.role ?? '',
    user.created_at?.slice(0, 10) ?? '',
    methods.join(', '),
    excerpt(Object.keys(user.metadata).join(', '), 50),
  ];
}

function membershipRows({ row, organizations }: PreviewUser): string[][] {
  const shown = organizations.slice(0, MEMBERSHIPS_SHOWN);
  const rest = organizations.length - shown.length;
  return [
    ...shown.map(({ slug, roles }) => [String(row), slug, roles.join(', ')]),
    ...(rest > 0 ? [[String(row), `(${rest} more)`, '']] : []),
  ];
}
