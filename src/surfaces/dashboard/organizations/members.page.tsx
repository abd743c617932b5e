import { memberRoles } from '#domain/instances/roles.js';
import type { ListedMembership } from '#domain/organizations/membership-search.repository.js';
import type { Organization } from '#domain/organizations/organization.js';
import type { Page } from '#platform/search/keyset.js';
import { Person } from '#platform/ui/components/person.js';
import { Time } from '#platform/ui/components/time.js';
import { Input } from '../components/fields.js';
import { EditForm } from '../components/forms.js';
import { Pager, SearchBox, Table } from '../components/lists.js';
import { Panel } from '../components/panel.js';
import { RoleBadges, RoleChoices } from '../roles/role-choices.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { RemoveMemberButton, memberPath } from './member.page.js';
import { organizationPath, renderInOrganization } from './organization-frame.js';

export function organizationMembersPage(
  dashboard: DashboardVisit,
  organization: Organization,
  page: Page<ListedMembership> | undefined,
): string {
  return renderInOrganization(
    dashboard,
    organization,
    '/members',
    <>
      <SearchBox dashboard={dashboard} label="Search members" example="An address, a name, or role:admin" />
      <Table
        columns={['Member', 'Roles', 'Joined', '']}
        empty={dashboard.isSearching ? 'No member matches that.' : 'No members yet.'}
        rows={(page?.rows ?? []).map((member) => [
          <div class="row">
            <a class="plain" href={memberPath(dashboard, member)}>
              <Person name={member.name} email={member.email} />
            </a>
            {member.status === 'blocked' && <span class="badge error">blocked</span>}
          </div>,
          <RoleBadges dashboard={dashboard} roles={member.roles} />,
          <Time at={member.createdAt} />,
          dashboard.can('admin') && (
            <div class="row actions">
              <a class="button small" href={memberPath(dashboard, member)}>
                Change roles
              </a>
              <RemoveMemberButton dashboard={dashboard} member={member} label="Remove" />
            </div>
          ),
        ])}
      />
      <Pager dashboard={dashboard} page={page} />
      {dashboard.can('admin') && (
        <Panel
          title="Add an existing user"
          lead={
            <>
              They join at once, and get no mail. For someone without an account,{' '}
              <a href={organizationPath(dashboard, organization.id, '/invitations')}>send an invitation</a>.
            </>
          }
        >
          <EditForm dashboard={dashboard} submit="Add member" intent="add">
            <Input dashboard={dashboard} name="email" kind="email" label="Email address" />
            <RoleChoices dashboard={dashboard} chosen={memberRoles(dashboard.instance)} />
          </EditForm>
        </Panel>
      )}
    </>,
  );
}
