import type { VNode } from 'preact';
import type { Organization } from '#domain/organizations/organization.js';
import { jsonExcess } from '#platform/validation/json.js';
import { InvalidInput } from '#platform/validation/public-error.js';
import { excerpt } from '#platform/validation/text.js';
import { Input } from '../components/fields.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';

/** Indenting deep JSON multiplies its size, and the form must still fit in a request. */
const MAX_INDENTED_LENGTH = 32_000;

export function OrganizationFields({
  dashboard,
  organization,
}: {
  dashboard: DashboardVisit;
  organization?: Organization;
}): VNode {
  return (
    <>
      <Input dashboard={dashboard} name="name" label="Name" value={organization?.name} />
      <Input
        dashboard={dashboard}
        name="slug"
        label="Slug"
        value={organization?.slug}
        hint={
          organization
            ? 'Sign-in links and API calls that use the old slug stop working when it changes.'
            : 'Names it in sign-in links and the API. Leave it empty to make one from the name.'
        }
      />
      <Input
        dashboard={dashboard}
        name="external_id"
        label="External id"
        value={organization?.externalId}
        hint="Your app’s own id for this customer, if it has one."
      />
    </>
  );
}

export function readOrganization(dashboard: DashboardVisit): Record<string, unknown> {
  return {
    name: dashboard.text('name') || undefined,
    slug: dashboard.subdomain('slug') || undefined,
    external_id: dashboard.text('external_id') || null,
  };
}

/** An empty name or slug is refused here, where the API would take it as unchanged. */
export function readOrganizationChanges(dashboard: DashboardVisit): Record<string, unknown> {
  const changes = readOrganization(dashboard);
  for (const name of ['name', 'slug'])
    if (changes[name] === undefined) throw new InvalidInput(name, 'is required');
  return changes;
}

export function MetadataField({ dashboard, value }: { dashboard: DashboardVisit; value: unknown }): VNode {
  const indented = JSON.stringify(value, null, 2);
  return (
    <Input
      dashboard={dashboard}
      name="metadata"
      kind="lines"
      label="A JSON object, of at most 32 KB"
      value={indented.length > MAX_INDENTED_LENGTH ? JSON.stringify(value) : indented}
    />
  );
}

export function readMetadata(dashboard: DashboardVisit): unknown {
  const text = dashboard.listText('metadata');
  if (text === '') return null;
  const excess = jsonExcess(text);
  if (excess) throw new InvalidInput('metadata', excess.problem);
  try {
    return JSON.parse(text, refusePrototypeKey);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new InvalidInput('metadata', `is not valid JSON: ${excerpt(error.message, 120)}`);
  }
}

function refusePrototypeKey(key: string, value: unknown): unknown {
  if (key === '__proto__') throw new InvalidInput('metadata', 'must not have the key __proto__');
  return value;
}
