import type { VNode } from 'preact';
import { memberRoles } from '#domain/instances/roles.js';
import type { Invitation } from '#domain/organizations/invitations.repository.js';
import type { Organization } from '#domain/organizations/organization.js';
import type { Page } from '#platform/search/keyset.js';
import { Time } from '#platform/ui/components/time.js';
import { readableEmail } from '#platform/ui/readable-address.js';
import { Copyable } from '../components/copyable.js';
import { Input, Toggle } from '../components/fields.js';
import { ActionButton, EditForm } from '../components/forms.js';
import { Pager, SearchBox, Table } from '../components/lists.js';
import { Panel } from '../components/panel.js';
import { renderInShell } from '../components/shell.js';
import { RoleBadges, RoleChoices } from '../roles/role-choices.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { renderInOrganization } from './organization-frame.js';

export interface NewInvitation {
  invitation: Invitation;
  url: string;
  mailed: boolean;
}

interface InvitationsPageData {
  /** Null for invitations to the instance alone. */
  organization: Organization | null;
  page: Page<Invitation> | undefined;
  /** The invitation that this request made. */
  made: NewInvitation | undefined;
  canMail: boolean;
}

type PartProps = InvitationsPageData & { dashboard: DashboardVisit };

export function invitationsPage(dashboard: DashboardVisit, data: InvitationsPageData): string {
  const content = (
    <>
      {data.made && <LinkPanel {...data.made} />}
      {dashboard.can('admin') && <InvitePanel dashboard={dashboard} {...data} />}
      <SearchBox dashboard={dashboard} label="Search invitations" example="A whole address" />
      <InvitationTable dashboard={dashboard} {...data} />
      <Pager dashboard={dashboard} page={data.page} />
    </>
  );
  if (data.organization) return renderInOrganization(dashboard, data.organization, '/invitations', content);
  const lead = (
    <>
      An invitation lets one address sign up, even while sign-up is closed. To make someone a member too,
      invite them from <a href={dashboard.instancePath('/organizations')}>their organization</a>.
    </>
  );
  return renderInShell(dashboard, { title: 'Invitations', lead }, content);
}

function LinkPanel({ invitation, url, mailed }: NewInvitation): VNode {
  const address = readableEmail(invitation.email);
  return (
    <Panel
      title="Invitation link"
      lead={
        <>
          {mailed ? `We are emailing it to ${address}.` : `Send it to ${address} yourself.`} It is shown only
          now, and works once, for that address, until <Time at={invitation.expiresAt} />.
        </>
      }
    >
      <Copyable label="the link" value={url} />
    </Panel>
  );
}

function InvitePanel({ dashboard, organization, canMail }: PartProps): VNode {
  return (
    <Panel title="Invite someone" lead="Inviting an address again replaces its earlier invitation.">
      <EditForm dashboard={dashboard} submit="Invite" intent="invite">
        <Input dashboard={dashboard} name="email" kind="email" label="Email address" />
        {organization && <RoleChoices dashboard={dashboard} chosen={memberRoles(dashboard.instance)} />}
        <Input
          dashboard={dashboard}
          name="redirect_uri"
          label="Redirect URI"
          hint="Where they go after accepting. Leave it empty for the instance’s first redirect URI."
        />
        {canMail ? (
          <Toggle dashboard={dashboard} name="send_mail" label="Email them the link" on />
        ) : (
          <p class="hint">This server sends no mail, so you get a link to pass on.</p>
        )}
      </EditForm>
    </Panel>
  );
}

function InvitationTable({ dashboard, organization, page }: PartProps): VNode {
  return (
    <Table
      columns={['Address', ...(organization ? ['Roles'] : []), 'Expires', '']}
      empty={dashboard.isSearching ? 'No invitation matches that.' : 'No pending invitations.'}
      rows={(page?.rows ?? []).map(({ id, email, roles, expiresAt }) => [
        readableEmail(email),
        ...(organization ? [<RoleBadges dashboard={dashboard} roles={roles} />] : []),
        expiresAt.getTime() > Date.now() ? <Time at={expiresAt} /> : <span class="badge warn">Expired</span>,
        <ActionButton dashboard={dashboard} intent="withdraw" label="Withdraw" values={{ invitation: id }} />,
      ])}
    />
  );
}
