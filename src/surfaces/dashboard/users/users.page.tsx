import type { ListedUser } from '#domain/users/user.js';
import type { Page } from '#platform/search/keyset.js';
import { Person } from '#platform/ui/components/person.js';
import { Time } from '#platform/ui/components/time.js';
import { Pager, SearchBox, Table } from '../components/lists.js';
import { renderInShell } from '../components/shell.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { UserStatus } from './user-status.js';

export function usersPage(
  dashboard: DashboardVisit,
  query: string,
  page: Page<ListedUser> | undefined,
): string {
  const actions = (
    <div class="row">
      <a class="button" href={dashboard.instancePath('/users/invitations')}>
        Invitations
      </a>
      {dashboard.can('admin') && (
        <>
          <a class="button" href={dashboard.instancePath('/users/import')}>
            Import
          </a>
          <a class="button" href={dashboard.instancePath('/users/export')}>
            Export
          </a>
          <a class="button primary" href={dashboard.instancePath('/users/new')}>
            New user
          </a>
        </>
      )}
    </div>
  );
  return renderInShell(
    dashboard,
    { title: 'Users', actions },
    <>
      <SearchBox dashboard={dashboard} label="Search users" example="An address, a name, or role:admin" />
      <Table
        columns={['User', 'Sign-in methods', 'Status', 'Created']}
        empty={query === '' ? 'No users yet. They appear here when they sign up.' : 'No user matches that.'}
        rows={(page?.rows ?? []).map((user) => [
          <a class="plain" href={dashboard.instancePath(`/users/${user.id}`)}>
            <Person name={user.name} email={user.email} />
          </a>,
          user.providers.join(', ') || '—',
          <UserStatus user={user} />,
          <Time at={user.createdAt} />,
        ])}
      />
      <Pager dashboard={dashboard} page={page} />
    </>,
  );
}
