import type { VNode } from 'preact';
import type { ListedMembership } from '#domain/organizations/membership-search.repository.js';
import { NO_ORGANIZATION } from '#domain/organizations/organization.js';
import type { Page } from '#platform/search/keyset.js';
import { Field } from '#platform/ui/components/form.js';
import { Panel } from '../components/panel.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { PreviewResult } from './preview-result.js';
import type { Preview } from './token-previewer.js';

interface PreviewProps {
  dashboard: DashboardVisit;
  preview: Preview | undefined;
}

export function PreviewPanel({ dashboard, preview }: PreviewProps): VNode {
  return (
    <Panel
      id="preview"
      title="Preview a token"
      lead="See the claims that a user would get from a password sign-in now. No token or session is made."
    >
      <form class="row lookup" action={`${dashboard.path}#preview`}>
        <Field
          name="email"
          label="The user’s address"
          value={dashboard.visit.query('email')}
          error={preview && !preview.user ? preview.problem : undefined}
          input={{ type: 'text', inputmode: 'email', autocomplete: 'off', spellcheck: false }}
        />
        <button class="button">Preview</button>
      </form>
      <OrganizationForm dashboard={dashboard} preview={preview} />
      {preview && 'token' in preview && (
        <PreviewResult instance={dashboard.instance} user={preview.user} token={preview.token} />
      )}
    </Panel>
  );
}

/** It is apart from the address's form, so that another user is not looked for in this one's organization. */
function OrganizationForm({ dashboard, preview }: PreviewProps): VNode | null {
  if (!preview?.user || ('token' in preview && preview.choices.rows.length === 0)) return null;
  const value =
    'token' in preview
      ? (preview.token.organization?.slug ?? NO_ORGANIZATION)
      : dashboard.visit.query('organization');
  return (
    <form class="row lookup" action={`${dashboard.path}#preview`}>
      <input type="hidden" name="email" value={dashboard.visit.query('email')} />
      <Field
        name="organization"
        label="Their organization"
        value={value}
        error={'problem' in preview ? preview.problem : undefined}
        {...choiceAmong(preview.choices)}
      />
      <button class="button">Switch</button>
    </form>
  );
}

function choiceAmong({
  rows,
  more,
}: Page<ListedMembership>): { hint: string } | { options: string[]; labels: Record<string, string> } {
  if (more)
    return { hint: `They have too many to list. Type a slug or an id, or ${NO_ORGANIZATION} for none.` };
  const choices = rows
    .toSorted((one, other) => one.organizationName.localeCompare(other.organizationName, 'en'))
    .map(({ organizationName: name, organizationSlug: slug }) => [slug, `${name} (${slug})`] as const);
  return {
    options: [NO_ORGANIZATION, ...choices.map(([slug]) => slug)],
    labels: Object.fromEntries([[NO_ORGANIZATION, 'No organization'] as const, ...choices]),
  };
}
