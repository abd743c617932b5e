import type { VNode } from 'preact';
import type { ListedEvent } from '#domain/events/event-search.repository.js';
import type { Page } from '#platform/search/keyset.js';
import { Time } from '#platform/ui/components/time.js';
import { Pager, SearchBox, Table } from '../components/lists.js';
import { renderInShell } from '../components/shell.js';
import { organizationPath } from '../organizations/organization-frame.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';

export function auditLogPage(
  dashboard: DashboardVisit,
  page: Page<ListedEvent> | undefined,
  lead: string,
): string {
  const rows = (page?.rows ?? []).map(
    ({ type, data, userId, actorType, actorId, actorEmail, ipAddress, createdAt }) => [
      <>
        <code>{type}</code>
        <EventData dashboard={dashboard} data={data as object} />
      </>,
      userId && dashboard.currentInstance ? <UserLink dashboard={dashboard} id={userId} /> : '—',
      <div>
        {actorEmail ?? actorType.replace('_', ' ')}{' '}
        {actorType === 'user' && actorId && actorId !== userId && dashboard.currentInstance && (
          <UserLink dashboard={dashboard} id={actorId} />
        )}
        <div class="muted">{ipAddress}</div>
      </div>,
      <Time at={createdAt} />,
    ],
  );
  return renderInShell(
    dashboard,
    { title: 'Audit log', lead },
    <>
      <SearchBox
        dashboard={dashboard}
        label="Search events"
        example="sign_in, or actor_type:member created_at>2026-01-01"
      />
      <Table columns={['Event', 'User', 'By', 'When']} rows={rows} empty="No events." />
      <Pager dashboard={dashboard} page={page} />
    </>,
  );
}

function UserLink({ dashboard, id }: { dashboard: DashboardVisit; id: string }): VNode {
  return <a href={dashboard.instancePath(`/users/${id}`)}>{id.slice(0, 8)}</a>;
}

function EventData({ dashboard, data }: { dashboard: DashboardVisit; data: object }): VNode {
  const entries = Object.entries(data)
    .map(([name, value]) => [name, [value].flat().join(', ')] as const)
    .filter(([, text]) => text !== '');
  return (
    <p class="muted">
      {entries.map(([name, text], index) => (
        <>
          {index > 0 && ' · '}
          {name}:{' '}
          {name === 'organization_id' && dashboard.currentInstance ? (
            <a href={organizationPath(dashboard, text)}>{text}</a>
          ) : (
            text
          )}
        </>
      ))}
    </p>
  );
}
