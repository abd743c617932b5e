import type { ListedMembership } from '#domain/organizations/membership-search.repository.js';
import type { User } from '#domain/users/user.js';
import type { Page } from '#platform/search/keyset.js';
import { readableEmail } from '#platform/ui/readable-address.js';
import { Pager, SearchBox } from '../components/lists.js';
import { renderInShell } from '../components/shell.js';
import { MembershipsTable } from '../organizations/memberships-table.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';

export function userOrganizationsPage(
  dashboard: DashboardVisit,
  user: User,
  page: Page<ListedMembership> | undefined,
): string {
  return renderInShell(
    dashboard,
    {
      title: `Organizations of ${user.name ?? readableEmail(user.email)}`,
      lead: <a href={dashboard.instancePath(`/users/${user.id}`)}>{readableEmail(user.email)}</a>,
    },
    <>
      <SearchBox
        dashboard={dashboard}
        label="Search their organizations"
        example="A name, a slug, or role:admin"
      />
      <MembershipsTable dashboard={dashboard} memberships={page?.rows ?? []} />
      <Pager dashboard={dashboard} page={page} />
    </>,
  );
}
