import { InvalidInput } from '#platform/validation/public-error.js';
import { excerpt } from '#platform/validation/text.js';
import { MEMBERSHIP_FIELDS, type Meaning, type MembershipField, fieldKey, meaningOf } from './meanings.js';

const MAX_PAIRS = 100;
const MAX_LENGTH = 8_000;

/** What `map` may read a column as. `metadata.NAME` keeps it in the metadata under that name. */
export const MAP_FIELDS = [
  'id',
  'email',
  'email_verified',
  'name',
  'first_name',
  'last_name',
  'username',
  'phone_number',
  'avatar_url',
  'role',
  'status',
  'blocked',
  'active',
  'blocked_until',
  'deleted',
  'created_at',
  'password_hash',
  'must_change_password',
  'totp_secret',
  'provider',
  'provider_id',
  'metadata',
  ...MEMBERSHIP_FIELDS,
  'ignore',
] as const satisfies (Meaning | MembershipField | 'ignore')[];

/** By the `fieldKey` of the column's name. */
export type ColumnMap = ReadonlyMap<string, { source: string; field: string }>;

export function parseColumnMap(text: string): ColumnMap {
  // A comma separates pairs only after a field, so a column's name may have one.
  const pairs = text.slice(0, MAX_LENGTH).split('\n').flatMap(pairsIn);
  if (text.length > MAX_LENGTH || pairs.length > MAX_PAIRS)
    throw new InvalidInput('map', `must have at most ${MAX_PAIRS} pairs and ${MAX_LENGTH} characters`);
  const map = new Map<string, { source: string; field: string }>();
  for (const pair of pairs) {
    const [source = '', field = '', ...rest] = pair.split('=').map((part) => part.trim());
    if (fieldKey(source) === '' || field === '' || rest.length > 0)
      throw new InvalidInput('map', `“${excerpt(pair, 60)}” must be like source=field`);
    if (map.has(fieldKey(source))) throw new InvalidInput('map', `names “${excerpt(source, 60)}” twice`);
    map.set(fieldKey(source), { source, field: checkField(field) });
  }
  return map;
}

/** Whether a column of this name holds the address. */
export function isAddress(name: string, map?: ColumnMap): boolean {
  return (map?.get(fieldKey(name))?.field ?? meaningOf(name)?.meaning) === 'email';
}

function pairsIn(line: string): string[] {
  const pairs = [''];
  for (const part of line.split(',')) {
    const last = pairs.pop() ?? '';
    pairs.push(last.trim() === '' ? part : `${last},${part}`);
    if (part.includes('=')) pairs.push('');
  }
  return pairs.filter((pair) => pair.trim() !== '');
}

function checkField(field: string): string {
  if (/^metadata\.[\w-]{1,64}$/.test(field)) return field;
  const known = MAP_FIELDS.find((name) => fieldKey(name) === fieldKey(field));
  if (known) return known;
  throw new InvalidInput(
    'map',
    `“${excerpt(field, 40)}” must be metadata.NAME, or one of: ${MAP_FIELDS.join(', ')}`,
  );
}
