import type { ComponentChildren, VNode } from 'preact';
import { assetUrl } from '#platform/ui/assets.js';
import { Alert } from '#platform/ui/components/alert.js';
import { initialOf } from '#platform/ui/components/card-page.js';
import { Document } from '#platform/ui/components/document.js';
import { Form } from '#platform/ui/components/form.js';
import { ClowkMark, LineIcon } from '#platform/ui/components/icons.js';
import { Person } from '#platform/ui/components/person.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { EnvironmentBadge } from './badges.js';
import { DamageAlerts } from './damage-alerts.js';
import { navigationFor } from './navigation.js';

interface ShellProps {
  dashboard: DashboardVisit;
  title: string;
  lead?: ComponentChildren;
  actions?: ComponentChildren;
  style?: string;
  children: ComponentChildren;
}

/** The success message for each value of `?done=`. */
const SUCCESS_MESSAGES: Record<string, string> = {
  saved: 'Saved.',
  created: 'Created.',
  deleted: 'Deleted.',
  removed: 'Removed.',
  sent: 'Sent.',
  withdrawn: 'Withdrawn.',
  revoked: 'Revoked.',
};

/** Renders a page inside the dashboard's header and sidebar. The status is 422 after a refusal, or with `refused`. */
export function renderInShell(
  dashboard: DashboardVisit,
  { refused, ...props }: Omit<ShellProps, 'dashboard' | 'children'> & { refused?: boolean },
  content: ComponentChildren,
): string {
  dashboard.visit.context.style = props.style;
  const page = (
    <Shell dashboard={dashboard} {...props}>
      {content}
    </Shell>
  );
  return dashboard.visit.standalonePage(page, { status: dashboard.refusal || refused ? 422 : 200 });
}

function Shell({ dashboard, title, lead, actions, style, children }: ShellProps): VNode {
  const items = navigationFor(dashboard);
  const current = items.findLast(({ href }) => `${dashboard.path}/`.startsWith(`${href}/`));
  const done = dashboard.visit.query('done');
  const head = (
    <>
      <link rel="stylesheet" href={assetUrl('dashboard.css')} />
      <script type="module" src={assetUrl('dashboard.js')} />
    </>
  );
  return (
    <Document lang="en" title={`${title} · Clowk`} style={style} head={head}>
      <header class="topbar">
        <a class="skip button" href="#content">
          Skip to content
        </a>
        <Breadcrumbs dashboard={dashboard} />
        <AccountMenu dashboard={dashboard} />
      </header>
      <div class="layout">
        <nav class="sidebar" aria-label="Pages">
          {items.map((item) => (
            <a href={item.href} aria-current={item === current ? 'page' : undefined}>
              <LineIcon path={item.icon} />
              {item.label}
            </a>
          ))}
        </nav>
        <main id="content" class="content stack">
          <div class="heading">
            <div>
              <h1>{title}</h1>
              {lead && <p class="muted">{lead}</p>}
            </div>
            {actions}
          </div>
          <Alert>{dashboard.refusal?.message}</Alert>
          <Alert tone="success">
            {!dashboard.refusal && Object.hasOwn(SUCCESS_MESSAGES, done) && SUCCESS_MESSAGES[done]}
          </Alert>
          <DamageAlerts dashboard={dashboard} />
          {children}
        </main>
      </div>
    </Document>
  );
}

function Breadcrumbs({
  dashboard: { membership, currentInstance: instance },
}: {
  dashboard: DashboardVisit;
}): VNode {
  return (
    <nav class="trail" aria-label="Location">
      <a href="/dashboard" class="home" aria-label="Clowk">
        <ClowkMark />
      </a>
      {membership && (
        <a href={`/dashboard/workspaces/${membership.workspace.id}`}>{membership.workspace.name}</a>
      )}
      {instance && (
        <>
          <a href={`/dashboard/apps/${instance.appId}`}>{instance.appName}</a>
          <a href={`/dashboard/instances/${instance.id}`}>{instance.subdomain}</a>
          <EnvironmentBadge environment={instance.environment} />
        </>
      )}
    </nav>
  );
}

function AccountMenu({ dashboard: { member, visit } }: { dashboard: DashboardVisit }): VNode {
  const { user } = member;
  return (
    <details class="menu">
      <summary class="initial" aria-label="Account and workspaces">
        {initialOf(user.name ?? user.email)}
      </summary>
      <div>
        <Person name={user.name} email={user.email} />
        {member.memberships.map(({ workspace, role }) => (
          <a href={`/dashboard/workspaces/${workspace.id}`}>
            {workspace.name} <span class="badge">{role}</span>
          </a>
        ))}
        {member.mayCreateWorkspaces && <a href="/dashboard/new-workspace">New workspace</a>}
        <a href={visit.path('/account')}>Your account</a>
        <a href="/docs">API reference</a>
        <Form action={visit.path('/sign-out')} token={visit.formToken}>
          <button>Sign out</button>
        </Form>
      </div>
    </details>
  );
}
