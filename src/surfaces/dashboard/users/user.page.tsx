import type { ListedMembership } from '#domain/organizations/membership-search.repository.js';
import type { ListedSession } from '#domain/sessions/session-search.repository.js';
import { isPlaceholder } from '#domain/users/email-address.js';
import type { ListedUser } from '#domain/users/user.js';
import type { Identity } from '#platform/database/generated/client.js';
import type { Page } from '#platform/search/keyset.js';
import { Time } from '#platform/ui/components/time.js';
import { readableEmail } from '#platform/ui/readable-address.js';
import { previewPath } from '../claims/preview-path.js';
import { DeletionPanel } from '../components/deletion-panel.js';
import { Facts } from '../components/facts.js';
import { ActionButton, EditForm } from '../components/forms.js';
import { Table } from '../components/lists.js';
import { Panel } from '../components/panel.js';
import { renderInShell } from '../components/shell.js';
import { MembershipsTable } from '../organizations/memberships-table.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { ProfileFields, TemporaryPasswordToggle } from './profile-form.js';
import { SessionTable } from './session-table.js';
import { UserStatus } from './user-status.js';

interface UserPageData {
  user: ListedUser;
  identities: Identity[];
  sessions: Page<ListedSession>;
  memberships: Page<ListedMembership>;
  passkeyCount: number;
  hasTwoStep: boolean;
}

export function userPage(
  dashboard: DashboardVisit,
  { user, identities, sessions, memberships, passkeyCount, hasTwoStep }: UserPageData,
): string {
  const actions = (
    <div class="row">
      {!isPlaceholder(user.email) && (
        <ActionButton dashboard={dashboard} intent="reset" label="Send a password reset" />
      )}
      {(hasTwoStep || passkeyCount > 0) && (
        <ActionButton
          dashboard={dashboard}
          intent="factors"
          label="Reset factors"
          confirm="Remove their passkeys and two-step verification, and end their sessions?"
        />
      )}
      {user.status === 'blocked' ? (
        <ActionButton dashboard={dashboard} intent="unblock" label="Unblock" />
      ) : (
        <ActionButton
          dashboard={dashboard}
          intent="block"
          label="Block"
          confirm="Block this user, and end their sessions?"
        />
      )}
    </div>
  );
  return renderInShell(
    dashboard,
    { title: user.name ?? readableEmail(user.email), lead: <UserStatus user={user} />, actions },
    <>
      <Panel title="Profile">
        <Facts
          entries={[
            ['Id', <code>{user.id}</code>],
            ['Created', <Time at={user.createdAt} />],
            ['Password', user.providers.includes('email') ? 'Set' : 'None'],
            ['Two-step', hasTwoStep ? 'On' : 'Off'],
            ['Passkeys', passkeyCount],
            ['History', <a href={dashboard.instancePath(`/events?q=user_id:${user.id}`)}>Audit log</a>],
            ['Token', <a href={previewPath(dashboard, user.email)}>Preview its claims</a>],
            ['Metadata', <code>{JSON.stringify(user.metadata)}</code>],
          ]}
        />
        <EditForm dashboard={dashboard} submit="Save">
          <ProfileFields dashboard={dashboard} user={user} />
        </EditForm>
      </Panel>
      {user.providers.includes('email') && (
        <Panel title="Password">
          <EditForm dashboard={dashboard} intent="temporary-password" submit="Apply">
            <TemporaryPasswordToggle dashboard={dashboard} on={user.mustChangePassword} />
          </EditForm>
        </Panel>
      )}
      {(memberships.rows.length > 0 || dashboard.instance.settings.organizations !== 'off') && (
        <Panel
          title="Organizations"
          lead={
            memberships.more && (
              <a href={dashboard.instancePath(`/users/${user.id}/organizations`)}>See all</a>
            )
          }
        >
          <MembershipsTable dashboard={dashboard} memberships={memberships.rows} />
        </Panel>
      )}
      <Panel title="Identities">
        <Table
          columns={['Provider', 'Id there', 'Address there', 'Linked']}
          empty="No provider is linked."
          rows={identities.map(({ provider, subject, email, createdAt }) => [
            provider,
            <code>{subject}</code>,
            email === null ? '—' : readableEmail(email),
            <Time at={createdAt} />,
          ])}
        />
      </Panel>
      <Panel
        title="Sessions"
        lead={sessions.more && <a href={dashboard.instancePath(`/sessions?q=user_id:${user.id}`)}>See all</a>}
      >
        <SessionTable
          dashboard={dashboard}
          sessions={sessions.rows}
          empty="They have not signed in lately."
          ofUser
        />
        {sessions.rows.length > 0 && (
          <div class="row">
            <ActionButton
              dashboard={dashboard}
              intent="end-sessions"
              label="End all sessions"
              confirm="Sign this user out on every device?"
            />
          </div>
        )}
      </Panel>
      <DeletionPanel
        dashboard={dashboard}
        what="user"
        name={readableEmail(user.email)}
        consequence="Their identities, credentials, sessions and memberships go too."
      />
    </>,
  );
}
