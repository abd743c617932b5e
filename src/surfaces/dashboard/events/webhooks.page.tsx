import { ORGANIZATION_EVENTS } from '#domain/events/webhook-events.js';
import type { Webhook } from '#platform/database/generated/client.js';
import { DamagedBadge } from '../components/badges.js';
import { Input, Toggle } from '../components/fields.js';
import { EditForm } from '../components/forms.js';
import { Table } from '../components/lists.js';
import { Panel } from '../components/panel.js';
import { renderInShell } from '../components/shell.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { EVENT_GROUPS } from './event-groups.js';
import { shownUrl } from './webhook-url.js';

export function webhooksPage(
  dashboard: DashboardVisit,
  webhooks: (Webhook & { damaged: boolean })[],
): string {
  const unchecked: readonly string[] =
    dashboard.instance.settings.organizations === 'off' ? ORGANIZATION_EVENTS : [];
  return renderInShell(
    dashboard,
    { title: 'Webhooks', lead: 'Your server is told when users, sessions and organizations change.' },
    <>
      <Table
        columns={['URL', 'Events']}
        empty="No webhooks yet."
        rows={webhooks.map(({ id, url, events, damaged }) => [
          <span>
            <a href={`${dashboard.path}/${id}`}>{shownUrl(dashboard, url)}</a> {damaged && <DamagedBadge />}
          </span>,
          events.join(', '),
        ])}
      />
      <Panel title="Add a webhook">
        <EditForm
          dashboard={dashboard}
          submit="Add webhook"
          managed={dashboard.instance.managedFields.includes('webhooks')}
        >
          <Input dashboard={dashboard} name="url" label="URL" placeholder="https://example.com/hooks/clowk" />
          <div class="groups">
            {EVENT_GROUPS.map(({ title, types }) => (
              <fieldset class="switches">
                <legend>{title}</legend>
                {types.map((type) => (
                  <Toggle dashboard={dashboard} name={type} label={type} on={!unchecked.includes(type)} />
                ))}
              </fieldset>
            ))}
          </div>
        </EditForm>
      </Panel>
    </>,
  );
}
