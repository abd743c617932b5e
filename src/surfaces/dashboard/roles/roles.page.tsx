import type { VNode } from 'preact';
import { MANAGE_MEMBERS, accessOf, creatorRoles, rolesWith } from '#domain/instances/roles.js';
import { Alert } from '#platform/ui/components/alert.js';
import { Input } from '../components/fields.js';
import { EditForm } from '../components/forms.js';
import { Table } from '../components/lists.js';
import { Panel } from '../components/panel.js';
import { renderInShell } from '../components/shell.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { definedRoleNames, summarizePermissions } from './role-choices.js';
import { PermissionFields } from './role-form.js';

export function rolesPage(dashboard: DashboardVisit): string {
  const { instance } = dashboard;
  const lead = (
    <>
      What members may do in <a href={dashboard.instancePath('/organizations')}>their organization</a>. Every
      organization has these roles, and a member may hold several.
    </>
  );
  return renderInShell(
    dashboard,
    { title: 'Roles', lead },
    <>
      {rolesWith(instance, MANAGE_MEMBERS).length === 0 && (
        <Alert tone="warn">
          No role has <code>{MANAGE_MEMBERS}</code>, so only you and your app can invite or remove members.
        </Alert>
      )}
      <Table
        columns={['Role', 'Permissions']}
        empty="No roles."
        rows={definedRoleNames(dashboard).map((role) => [
          <a class="name" href={dashboard.instancePath(`/roles/${role}`)}>
            {role}
          </a>,
          <>
            <span class="breakable muted">{summarizePermissions(instance.roles[role] ?? [])}</span>
            <OutOfReach dashboard={dashboard} role={role} />
          </>,
        ])}
      />
      <Panel title="Add a role">
        <EditForm
          dashboard={dashboard}
          submit="Add role"
          intent="add"
          managed={instance.managedFields.includes('roles')}
        >
          <Input
            dashboard={dashboard}
            name="name"
            label="Name"
            placeholder="billing"
            hint="Tokens carry it in org_roles. Members who held a removed role of this name get it back."
          />
          <PermissionFields dashboard={dashboard} permissions={[]} />
        </EditForm>
      </Panel>
    </>,
  );
}

/** Nobody grants a role beyond their own, so a new role is easily one that no organization's admin can give. */
function OutOfReach({
  dashboard: { instance },
  role,
}: {
  dashboard: DashboardVisit;
  role: string;
}): VNode | null {
  const creator = accessOf(instance, creatorRoles(instance));
  const held = new Set(creator.permissions);
  const lacking = (instance.roles[role] ?? []).filter((permission) => !held.has(permission));
  if (!held.has(MANAGE_MEMBERS) || lacking.length === 0) return null;
  return (
    <p class="hint breakable">
      <span class="badge warn">Admins cannot grant it</span> The role {creator.roles.join()} lacks{' '}
      {summarizePermissions(lacking)}.
    </p>
  );
}
