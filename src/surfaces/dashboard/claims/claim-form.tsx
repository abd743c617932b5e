import type { VNode } from 'preact';
import {
  CLAIM_SOURCES,
  MAX_SOURCE_LENGTH,
  isSource,
  parseCustomClaims,
} from '#domain/instances/custom-claims.js';
import { InvalidInput } from '#platform/validation/public-error.js';
import { Input } from '../components/fields.js';
import { checkField } from '../visit/check-field.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';

const SOURCE_WORDS: Record<string, string> = {
  id: 'The user’s id',
  email: 'The user’s address',
  email_verified: 'Whether the address is verified',
  name: 'The user’s name',
  avatar_url: 'The user’s avatar',
  role: 'The user’s own role',
  external_id: 'The user’s external id',
  metadata: 'The user’s metadata',
  'organization.id': 'The organization’s id',
  'organization.name': 'The organization’s name',
  'organization.slug': 'The organization’s slug',
  'organization.external_id': 'The organization’s external id',
  'organization.metadata': 'The organization’s metadata',
};
const SOURCE_LABELS = Object.fromEntries(
  Object.entries(SOURCE_WORDS).map(([source, words]) => [source, `${words} (${source})`]),
);
const METADATA_SOURCES = CLAIM_SOURCES.filter((source) => source.endsWith('metadata'));

/** `edited` is the name of the claim that the form changes. Without it, the form adds one. */
export function ClaimFields({ dashboard, edited }: { dashboard: DashboardVisit; edited?: string }): VNode {
  const stored = (edited === undefined ? undefined : dashboard.instance.claims[edited]) ?? 'metadata';
  const source = METADATA_SOURCES.find((root) => stored.startsWith(`${root}.`)) ?? stored;
  return (
    <>
      {edited !== undefined && <input type="hidden" name="edited" value={edited} />}
      <Input dashboard={dashboard} name="claim" label="Claim" value={edited} placeholder="plan" />
      <Input
        dashboard={dashboard}
        name="source"
        label="Source"
        options={CLAIM_SOURCES}
        labels={SOURCE_LABELS}
        value={source}
      />
      <Input
        dashboard={dashboard}
        name="key"
        label="Metadata key"
        value={stored.slice(source.length + 1)}
        hint="Only for metadata: a key such as plan or billing.tier. Leave it empty for the whole object."
      />
    </>
  );
}

export function readClaim(dashboard: DashboardVisit): { claim: string; source: string } {
  const [claim, root, key] = [dashboard.text('claim'), dashboard.text('source'), dashboard.text('key')];
  if (claim === '') throw new InvalidInput('claim', 'is required');
  checkField('claim', () => parseCustomClaims({ [claim]: 'id' }));
  checkField('source', () => parseCustomClaims({ [claim]: root }));
  if (key === '') return { claim, source: root };

  if (!METADATA_SOURCES.includes(root))
    throw new InvalidInput('key', 'must be empty unless the source is metadata');
  // The docs write a source whole, so people type it that way.
  const source = key.startsWith(`${root}.`) ? key : `${root}.${key}`;
  if (!isSource(source))
    throw new InvalidInput(
      'key',
      `must be names joined by dots, in a source of at most ${MAX_SOURCE_LENGTH} characters`,
    );
  return { claim, source };
}
