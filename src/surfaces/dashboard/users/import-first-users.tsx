import type { VNode } from 'preact';
import type { PreviewUser } from '#flows/transfer/import-report.js';
import type { StoredReport } from '#flows/transfer/staging/staged-import.js';
import { Time } from '#platform/ui/components/time.js';
import { readableEmail } from '#platform/ui/readable-address.js';
import { toPlainText } from '#platform/validation/text.js';
import { formatCount } from '../components/counts.js';
import { Facts } from '../components/facts.js';
import { Table } from '../components/lists.js';
import { Panel } from '../components/panel.js';
import { counted } from './import-words.js';

const MAX_METADATA_SHOWN = 2_000;
const MAX_MEMBERSHIPS_SHOWN = 10;

export function FirstUsers({ report: { preview = [], created } }: { report: StoredReport }): VNode | null {
  if (preview.length === 0) return null;
  return (
    <Panel
      title={preview.length < created ? `The first ${counted(preview.length, 'user')}` : 'The users'}
      lead="As they will be stored."
    >
      <Table
        columns={['User', 'Status', 'Signs in with', 'Signed up']}
        rows={preview.map((user) => [
          <Who user={user} />,
          <Status user={user} />,
          methodsOf(user),
          user.created_at ? <Time at={new Date(user.created_at)} /> : 'At the import',
        ])}
        empty=""
      />
    </Panel>
  );
}

function Who({ user }: { user: PreviewUser }): VNode {
  const metadata = JSON.stringify(user.metadata);
  const facts: [string, string | number | VNode | null][] = [
    ['Row', user.row],
    ['ID at the source', user.external_id],
    ['Role', user.role],
    ['Organizations', membershipsOf(user)],
    ['Picture', user.avatar_url],
    ['Metadata', metadata === '{}' ? null : <code>{shortened(metadata)}</code>],
  ];
  return (
    <>
      {user.name && (
        <div>
          <bdi>{user.name}</bdi>
        </div>
      )}
      <div class={user.name ? 'muted' : undefined}>{readableEmail(user.email)}</div>
      <details class="fold">
        <summary>
          Details<span class="unseen"> of row {user.row}</span>
        </summary>
        <Facts entries={facts.filter(([, value]) => value !== null)} />
      </details>
    </>
  );
}

/** A report that was kept before an upgrade has no `organizations`. */
function membershipsOf({ organizations = [] }: Partial<PreviewUser>): string | null {
  const shown = organizations
    .slice(0, MAX_MEMBERSHIPS_SHOWN)
    .map(({ slug, roles }) => `${slug} (${roles.join(', ') || 'no role'})`);
  const rest = organizations.length - shown.length;
  return shown.join(', ') + (rest > 0 ? `, and ${formatCount(rest)} more` : '') || null;
}

function shortened(text: string): string {
  return text.length > MAX_METADATA_SHOWN ? `${toPlainText(text, MAX_METADATA_SHOWN)}…` : text;
}

function Status({ user }: { user: PreviewUser }): VNode {
  return (
    <div class="row">
      {user.status === 'blocked' && <span class="badge error">blocked</span>}
      {user.email_verified ? (
        <span class="badge success">verified</span>
      ) : (
        <span class="badge">unverified</span>
      )}
    </div>
  );
}

function methodsOf({ password, must_change_password, providers, two_step }: PreviewUser): string {
  const change = must_change_password ? ', to be changed at sign-in' : '';
  const methods = [password ? `Password (${password}${change})` : 'No password', ...providers];
  return methods.join(', ') + (two_step ? ', and a second step' : '');
}
