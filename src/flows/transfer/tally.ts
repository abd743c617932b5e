import { OVERRIDES } from './import-options.js';
import type { ImportReport, PreviewUser } from './import-report.js';
import type { Entry } from './entry.js';
import type { MembershipOutcome } from './memberships/outcome.js';
import { withoutSecrets } from './preview-secrets.js';
import type { Sign } from './signs.js';
import type { Step, Write } from './writing/plan.js';

const PREVIEWED_USERS = 5;
const ONLY_MEMBERSHIPS = 'The user is already here, so the row only adds memberships';

/** Counts each entry once. `steps` has one step for each entry that has a candidate. */
export function tally(report: ImportReport, batch: Entry[], steps: Step[]): void {
  let next = 0;
  for (const entry of batch) {
    if ('error' in entry) {
      report.fail({ row: entry.row, error: entry.error });
      continue;
    }
    const { row, candidate, notes } = entry;
    const step = candidate ? steps[next++] : undefined;
    if (step?.action === 'fail') {
      report.fail({ row, error: step.error });
      continue;
    }
    if (step?.action === 'create') report.created++;
    else report.skipped++;
    if (step?.action === 'complete') report.completed++;
    const hold = step?.standing?.hold ?? [];
    if (hold.length > 0) report.held++;
    const memberships = step?.memberships;
    if (memberships) tallyMemberships(report, row, memberships);
    const own =
      step?.action === 'skip' ? [memberships?.added.length ? ONLY_MEMBERSHIPS : step.reason] : notes;
    const all = [...hold.map(heldNote), ...own, ...(step?.notes ?? []), ...(memberships?.notes ?? [])];
    for (const note of all.length > 1 ? new Set(all) : all) report.note(note, row);
    if (step?.action === 'create' && report.preview && report.preview.length < PREVIEWED_USERS)
      report.preview.push(previewOf(step));
  }
}

function tallyMemberships(report: ImportReport, row: number, { added, failed }: MembershipOutcome): void {
  report.memberships_created += added.length;
  report.organizations_created += added.filter(({ effect }) => effect === 'created').length;
  for (const failure of failed) report.failMembership({ row, ...failure });
}

function heldNote({ kind, column }: Sign): string {
  return kind === 'lock'
    ? `Blocked, because ${column} may mean a lock or a ban. An import admits them if map says what it means, or if ${OVERRIDES.lock} is set`
    : `Blocked, because ${column} shows a second step that cannot be carried over. An import admits them if it has the secret as totp_secret, or if ${OVERRIDES.second_step} is set`;
}

function previewOf({ user, values, standing, memberships }: Write): PreviewUser {
  return {
    row: values.row,
    external_id: user.externalId,
    email: user.email,
    email_verified: values.verifiedAt !== null,
    name: values.name,
    avatar_url: values.avatarUrl,
    status: standing.blocked ? 'blocked' : 'active',
    role: values.role,
    created_at: values.createdAt?.toISOString() ?? null,
    password: values.password?.scheme.replace(/^sealed-/, '') ?? null,
    must_change_password: values.password !== null && values.mustChangePassword,
    two_step: values.twoStep !== null,
    providers: [...values.identities, ...values.claims].map(({ provider }) => provider),
    metadata: withoutSecrets(values.metadata ?? {}),
    organizations: (memberships?.added ?? []).map(({ organization: { slug }, roles }) => ({ slug, roles })),
  };
}
