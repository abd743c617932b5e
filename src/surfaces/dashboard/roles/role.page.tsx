import type { VNode } from 'preact';
import {
  MANAGE_MEMBERS,
  MANAGE_ORGANIZATION,
  type Roles,
  creatorRoles,
  memberRoles,
  rolesWith,
} from '#domain/instances/roles.js';
import { formatCount } from '../components/counts.js';
import { Input } from '../components/fields.js';
import { EditForm } from '../components/forms.js';
import { Panel } from '../components/panel.js';
import { renderInShell } from '../components/shell.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { PermissionFields } from './role-form.js';
import { MAX_COUNTED_HOLDERS } from './role-holders.repository.js';

export function rolePage(dashboard: DashboardVisit, role: string, holders: number): string {
  const { roles, managedFields } = dashboard.instance;
  const managed = managedFields.includes('roles');
  return renderInShell(
    dashboard,
    { title: `Role: ${role}`, lead: describeHolders(holders) },
    <>
      <Panel
        title="Permissions"
        lead="A change applies at once to Clowk’s pages and to verify. A token that is out keeps its claims until it is refreshed."
      >
        <EditForm dashboard={dashboard} submit="Save permissions" managed={managed}>
          <PermissionFields dashboard={dashboard} permissions={roles[role] ?? []} />
        </EditForm>
      </Panel>
      {dashboard.can('admin') && !managed && (
        <RemovalPanel dashboard={dashboard} role={role} holders={holders} />
      )}
    </>,
  );
}

function RemovalPanel({
  dashboard,
  role,
  holders,
}: {
  dashboard: DashboardVisit;
  role: string;
  holders: number;
}): VNode {
  const { roles } = dashboard.instance;
  if (Object.keys(roles).length === 1)
    return <Panel title="Remove this role" lead="An instance needs at least one role. Add another first." />;
  return (
    <Panel title="Remove this role" danger>
      <ul class="findings">
        <li>
          {describeHolders(holders)}{' '}
          {holders > 0 && 'They stay in their organizations, and lose the role and its permissions at once.'}
        </li>
        <li>Pending invitations no longer grant it.</li>
        {consequencesOfRemoving(roles, role).map((sentence) => (
          <li>{sentence}</li>
        ))}
        <li>If you add a role of the same name later, those who held this one get it.</li>
      </ul>
      <EditForm dashboard={dashboard} submit="Remove role" intent="delete" danger>
        <Input dashboard={dashboard} name="confirm" label={`Type “${role}” to confirm`} />
      </EditForm>
    </Panel>
  );
}

function describeHolders(count: number): string {
  if (count === 0) return 'No member holds this role.';
  if (count === 1) return '1 member holds this role.';
  const amount =
    count > MAX_COUNTED_HOLDERS ? `More than ${formatCount(MAX_COUNTED_HOLDERS)}` : formatCount(count);
  return `${amount} members hold this role.`;
}

/** What changes for people who do not hold the role. */
function consequencesOfRemoving(roles: Roles, role: string): string[] {
  const others = { roles: Object.fromEntries(Object.entries(roles).filter(([name]) => name !== role)) };
  const sentences = [];
  if (memberRoles({ roles }).includes(role))
    sentences.push('Those who join by their domain, or with no role named, will have no role.');
  if (creatorRoles({ roles }).includes(role)) {
    const [next] = creatorRoles(others);
    sentences.push(`Whoever creates an organization will get ${next ? `the role ${next}` : 'no role'}.`);
  }
  const lost = [MANAGE_ORGANIZATION, MANAGE_MEMBERS].filter(
    (permission) => roles[role]?.includes(permission) && rolesWith(others, permission).length === 0,
  );
  if (lost.length > 0) sentences.push(`No other role has ${lost.join(' or ')}, so no member will.`);
  return sentences;
}
