import { readEmailAddress } from '#domain/users/typed-email.js';
import type { Page } from '#platform/search/keyset.js';
import { containsTerm } from '#platform/search/query.js';
import type { DashboardVisit } from './dashboard-visit.js';

/** Reads the search box. Text in the API's search language is kept, and other text is looked for in `field`. */
export function searchQuery({ visit }: DashboardVisit, field = 'email'): string {
  const text = visit.query('q').trim();
  return text === '' || /^-?\w+[:<>]/.test(text) ? text : containsTerm(field, searchedText(field, text));
}

/** Looks for the search box's text in each field in turn, and returns the matches of the first that has any. */
export async function searchFields<Row>(
  dashboard: DashboardVisit,
  [first, ...others]: [string, ...string[]],
  find: (query: string) => Promise<Page<Row>>,
): Promise<Page<Row>> {
  const query = searchQuery(dashboard, first);
  let page = await find(query);
  for (const next of others.map((field) => searchQuery(dashboard, field)))
    if (page.rows.length === 0 && next !== query) page = await find(next);
  return page;
}

/** A whole address is looked for as it is stored, however it was pasted. */
function searchedText(field: string, text: string): string {
  return (field === 'email' ? readEmailAddress(text) : null) ?? text;
}
