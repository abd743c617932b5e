import type { VNode } from 'preact';
import { isUserEditable } from '#domain/instances/custom-claims.js';
import { ActionButton, EditForm } from '../components/forms.js';
import { Table } from '../components/lists.js';
import { Panel } from '../components/panel.js';
import { renderInShell } from '../components/shell.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { ClaimFields } from './claim-form.js';
import { PreviewPanel } from './preview-panel.js';
import { claimsPath } from './preview-path.js';
import type { Preview } from './token-previewer.js';

const EDITABLE_LABELS = { now: 'Users can edit it', before_import: 'Users may have edited it' };

/** `edited` is the name of the claim that is being changed. */
export function claimsPage(
  dashboard: DashboardVisit,
  edited: string | undefined,
  preview: Preview | undefined,
): string {
  const { claims, managedFields } = dashboard.instance;
  const managed = managedFields.includes('claims');
  const rows = Object.entries(claims)
    .sort(([one], [other]) => one.localeCompare(other, 'en'))
    .map(([claim, source]) => [
      <code class="name">{claim}</code>,
      <Source source={source} />,
      dashboard.can('admin') && !managed && <ClaimActions dashboard={dashboard} claim={claim} />,
    ]);
  return renderInShell(
    dashboard,
    {
      title: 'Custom claims',
      lead: 'Put facts about the user, or their organization, in each token.',
      refused: preview && 'problem' in preview,
    },
    <>
      <Table columns={['Claim', 'Source', '']} empty="No custom claims yet." rows={rows} />
      <Panel id="claim-form" title={edited === undefined ? 'Add a claim' : `Edit the claim ${edited}`}>
        <EditForm
          dashboard={dashboard}
          action={claimsPath(dashboard)}
          submit={edited === undefined ? 'Add claim' : 'Save claim'}
          intent="save"
          managed={managed}
        >
          <ClaimFields dashboard={dashboard} edited={edited} />
        </EditForm>
        {edited !== undefined && (
          <p>
            <a href={claimsPath(dashboard)}>Cancel</a>
          </p>
        )}
      </Panel>
      <PreviewPanel dashboard={dashboard} preview={preview} />
    </>,
  );
}

function Source({ source }: { source: string }): VNode {
  const editable = isUserEditable(source);
  return (
    <div class="row badges">
      <code class="breakable">{source}</code>
      {editable && <span class="badge warn">{EDITABLE_LABELS[editable]}</span>}
    </div>
  );
}

function ClaimActions({ dashboard, claim }: { dashboard: DashboardVisit; claim: string }): VNode {
  return (
    <div class="row actions">
      <a class="button small" href={`${claimsPath(dashboard, { edit: claim })}#claim-form`}>
        Edit
      </a>
      <ActionButton
        dashboard={dashboard}
        action={claimsPath(dashboard)}
        intent="remove"
        label="Remove"
        values={{ name: claim }}
        confirm={`Leave ${claim} out of all new tokens?`}
      />
    </div>
  );
}
