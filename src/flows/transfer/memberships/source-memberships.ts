import { MAX_ORGANIZATIONS_OF_USER } from '#domain/organizations/organization.js';
import { InvalidInput } from '#platform/validation/public-error.js';
import { excerpt } from '#platform/validation/text.js';
import { type Fields, holdsValue, isBlank, objectOf, scalarText, textOf, unwrap } from '../reading/fields.js';
import { MEMBERSHIP_FIELDS, type MembershipField } from '../reading/meanings.js';

const ENTRY_FIELDS = ['id', 'slug', 'name', 'external_id', 'roles', 'source'];
const NOT_ASKED_FOR = 'It may hold memberships. To import them, set read_organizations';

/** A membership as a row states it. Nothing in it has been checked yet. */
export interface SourceMembership {
  /** The column that an error names. */
  column: MembershipField;
  /** An id, a slug or a name. */
  reference?: string;
  id?: string;
  slug?: string;
  name?: string;
  externalId?: string;
  /** Undefined when the row does not say. */
  roles?: string[];
  source?: string;
}

/** Reads the columns that `map` names, and with `byName` also those that have a membership field's own name. */
export function readMemberships(fields: Fields, byName: boolean, isOwnExport: boolean): SourceMembership[] {
  const read = (field: MembershipField, mayUseName = byName): unknown => {
    if (fields.offers(field)) return fields.as(field).value();
    return mayUseName && fields.has(field) ? fields.as(field).value(field) : undefined;
  };
  const text = (field: MembershipField): string | undefined => optionalText(field, read(field));

  const listed = entriesIn(
    read('organizations', byName || (isOwnExport && isList(fields.peek('organizations')))),
  );
  const [reference, name, externalId] = [
    text('organization'),
    text('organization_name'),
    text('organization_external_id'),
  ];
  const roles = rolesIn('organization_roles', read('organization_roles'));
  if ((reference ?? name ?? externalId) !== undefined)
    return [...listed, { column: 'organization', reference, name, externalId, roles }];
  if (roles?.length) fields.lose('organization_roles', 'The row does not name its organization');
  return listed;
}

/** Has the report say how to import the columns that were left unread. */
export function explainUnreadMemberships(fields: Fields): void {
  for (const field of MEMBERSHIP_FIELDS)
    for (const at of fields.shape.named(field))
      if (holdsValue(fields.values[at]))
        fields.uses[at] ??= { status: 'unread', as: null, why: NOT_ASKED_FOR };
}

function entriesIn(value: unknown): SourceMembership[] {
  if (value === undefined) return [];
  const list = isList(value) ? unwrap('organizations', value) : undefined;
  if (Array.isArray(list) && list.length <= MAX_ORGANIZATIONS_OF_USER) return list.map(entryOf);
  throw new InvalidInput(
    'organizations',
    `must be a JSON list of at most ${MAX_ORGANIZATIONS_OF_USER} memberships`,
  );
}

/** A misspelt `roles` must not leave an admin as a plain member. */
function entryOf(given: unknown): SourceMembership {
  const entry = objectOf('organizations[]', given);
  const unknown = Object.keys(entry).find((name) => !ENTRY_FIELDS.includes(name));
  if (unknown !== undefined)
    throw new InvalidInput(
      'organizations',
      `has the field “${excerpt(unknown, 40)}”, which is not one of: ${ENTRY_FIELDS.join(', ')}`,
    );
  const text = (name: string): string | undefined => optionalText(`organizations[].${name}`, entry[name]);
  return {
    column: 'organizations',
    id: text('id'),
    slug: text('slug'),
    name: text('name'),
    externalId: text('external_id'),
    roles: rolesIn('organizations[].roles', entry.roles),
    source: text('source'),
  };
}

/** A list, or text with commas, semicolons or bars between its roles. */
function rolesIn(field: string, value: unknown): string[] | undefined {
  if (isBlank(value)) return undefined;
  const list = isList(value)
    ? (unwrap(field, value) as unknown[])
    : textOf(field, value).split(/[|,;]/, 1_000);
  return list.flatMap((role) => optionalText(field, role) ?? []);
}

function isList(value: unknown): boolean {
  return Array.isArray(value) || scalarText(value).startsWith('[');
}

function optionalText(field: string, value: unknown): string | undefined {
  return value === undefined || value === null ? undefined : textOf(field, value).trim() || undefined;
}
