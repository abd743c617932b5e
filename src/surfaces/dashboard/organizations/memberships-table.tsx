import type { VNode } from 'preact';
import type { ListedMembership } from '#domain/organizations/membership-search.repository.js';
import { Time } from '#platform/ui/components/time.js';
import { Table } from '../components/lists.js';
import { RoleBadges } from '../roles/role-choices.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { memberPath } from './member.page.js';
import { OrganizationLink } from './organization-link.js';

/** The organizations of one user. */
export function MembershipsTable({
  dashboard,
  memberships,
}: {
  dashboard: DashboardVisit;
  memberships: ListedMembership[];
}): VNode {
  return (
    <Table
      columns={['Organization', 'Roles', 'Joined', '']}
      empty={dashboard.isSearching ? 'No organization matches that.' : 'They belong to no organization.'}
      rows={memberships.map((membership) => [
        <OrganizationLink
          dashboard={dashboard}
          id={membership.orgId}
          name={membership.organizationName}
          slug={membership.organizationSlug}
        />,
        <RoleBadges dashboard={dashboard} roles={membership.roles} />,
        <Time at={membership.createdAt} />,
        dashboard.can('admin') && (
          <div class="row actions">
            <a class="button small" href={memberPath(dashboard, membership)}>
              Change roles
            </a>
          </div>
        ),
      ])}
    />
  );
}
