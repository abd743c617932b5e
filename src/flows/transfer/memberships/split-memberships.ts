import { MAX_JSON_VALUES } from '#platform/validation/json.js';
import { MAX_ROW_LENGTH } from '../reading/raw-row.js';
import type { ExportedMembership } from './exported-memberships.repository.js';

/** What memberships may take of the row that an import reads. The rest is for the metadata and the credentials. */
const MAX_LENGTH = MAX_ROW_LENGTH * 0.75;
const MAX_VALUES = MAX_JSON_VALUES / 2;
const VALUES_BESIDE_ROLES = 8;

/** One list for each row that the user takes in an export. It is a single list unless that would be too long to import. */
export function splitMemberships(memberships: ExportedMembership[]): ExportedMembership[][] {
  if (memberships.length < 2) return [memberships];
  const lists: ExportedMembership[][] = [[]];
  let [length, values] = [0, 0];
  for (const membership of memberships) {
    const [ownLength, ownValues] = [lengthInCsv(membership), VALUES_BESIDE_ROLES + membership.roles.length];
    if (length + ownLength > MAX_LENGTH || values + ownValues > MAX_VALUES) {
      lists.push([]);
      [length, values] = [0, 0];
    }
    lists.at(-1)?.push(membership);
    [length, values] = [length + ownLength, values + ownValues];
  }
  return lists;
}

/** At most this long, since a cell doubles each quote and may write a semicolon as `\u003b`. */
function lengthInCsv(membership: ExportedMembership): number {
  const json = JSON.stringify(membership);
  return json.length + json.split('"').length + 5 * (json.split(';').length - 1);
}
