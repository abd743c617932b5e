import type { Organization } from '#domain/organizations/organization.js';
import type { Page } from '#platform/search/keyset.js';
import { Time } from '#platform/ui/components/time.js';
import { formatCount } from '../components/counts.js';
import { Pager, SearchBox, Table } from '../components/lists.js';
import { renderInShell } from '../components/shell.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { OffNotice } from './off-notice.js';
import { OrganizationLink } from './organization-link.js';

export function organizationsPage(dashboard: DashboardVisit, page: Page<Organization> | undefined): string {
  const actions = dashboard.can('admin') && (
    <a class="button primary" href={dashboard.instancePath('/organizations/new')}>
      New organization
    </a>
  );
  return renderInShell(
    dashboard,
    { title: 'Organizations', lead: 'Group your users by the customer that they belong to.', actions },
    <>
      <OffNotice dashboard={dashboard} />
      <SearchBox
        dashboard={dashboard}
        label="Search organizations"
        example="A name, a slug, an id, or domain:acme.com"
      />
      <Table
        columns={['Organization', 'Members', 'External id', 'Created']}
        empty={dashboard.isSearching ? 'No organization matches that.' : 'No organizations yet.'}
        rows={(page?.rows ?? []).map(({ id, name, slug, memberCount, externalId, createdAt }) => [
          <OrganizationLink dashboard={dashboard} id={id} name={name} slug={slug} />,
          formatCount(memberCount),
          externalId === null ? '—' : <code class="breakable">{externalId}</code>,
          <Time at={createdAt} />,
        ])}
      />
      <Pager dashboard={dashboard} page={page} />
    </>,
  );
}
