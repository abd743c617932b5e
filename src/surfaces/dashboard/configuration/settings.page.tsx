import { EditForm } from '../components/forms.js';
import { Panel } from '../components/panel.js';
import { renderInShell } from '../components/shell.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { SECTIONS, SettingFields } from './settings-form.js';

export function settingsPage(dashboard: DashboardVisit): string {
  return renderInShell(
    dashboard,
    { title: 'Settings' },
    SECTIONS.map((section) => (
      <Panel id={`section-${section.toLowerCase().replace(' ', '-')}`} title={section}>
        <EditForm dashboard={dashboard} submit={`Save ${section.toLowerCase()}`} intent={section}>
          <SettingFields dashboard={dashboard} section={section} />
        </EditForm>
      </Panel>
    )),
  );
}
