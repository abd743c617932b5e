import { EditForm } from '../components/forms.js';
import { Panel } from '../components/panel.js';
import { renderInShell } from '../components/shell.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { OrganizationFields } from './organization-form.js';

export function newOrganizationPage(dashboard: DashboardVisit): string {
  return renderInShell(
    dashboard,
    { title: 'New organization' },
    <Panel title="Details" lead="You can add or invite its members next.">
      <EditForm dashboard={dashboard} submit="Create organization">
        <OrganizationFields dashboard={dashboard} />
      </EditForm>
    </Panel>,
  );
}
