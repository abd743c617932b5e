import type { VNode } from 'preact';
import type { Page } from '#platform/search/keyset.js';
import { SearchForm } from '#surfaces/pages/pick.parts.js';
import { MAX_SEARCH_LENGTH, type OrganizationsVisit } from './organization-visit.js';

interface ListProps {
  at: OrganizationsVisit;
  /** The list's own page, such as `/members`. */
  page: string;
}

/** Whether a list is worth a search box. */
export function isLong<Row>(at: OrganizationsVisit, { more }: Page<Row>): boolean {
  return more || at.search !== '' || at.pageRequest.cursor !== undefined;
}

export function ListSearch({ at, page, label }: ListProps & { label: string }): VNode {
  return (
    <SearchForm
      visit={at.visit}
      action={at.link(page)}
      label={label}
      value={at.search}
      maxLength={MAX_SEARCH_LENGTH}
    />
  );
}

interface PagedListProps<Row> extends ListProps {
  found: Page<Row>;
  /** What to say when there is nothing, and nothing was searched for. */
  empty?: string;
  children: (row: Row) => VNode;
}

export function PagedList<Row>({ at, page, found, empty, children }: PagedListProps<Row>): VNode {
  const { words, search } = at;
  const kept: Record<string, string> = search === '' ? {} : { q: search };
  const isFirst = at.pageRequest.cursor === undefined;
  const last = found.more ? found.rows.at(-1) : undefined;
  return (
    <>
      {found.rows.length === 0 ? (
        <p class="nothing">{(isFirst && search === '' && empty) || words.noMatch}</p>
      ) : (
        <ul class="picks">
          {found.rows.map((row) => (
            <li>{children(row)}</li>
          ))}
        </ul>
      )}
      {(!isFirst || last !== undefined) && (
        <div class="row pager">
          {!isFirst && (
            <a class="button small" href={at.link(page, kept)}>
              {words.firstPage}
            </a>
          )}
          {last !== undefined && (
            <a
              class="button small"
              rel="next"
              href={at.link(page, { ...kept, cursor: found.cursorAfter(last) })}
            >
              {words.nextPage}
            </a>
          )}
        </div>
      )}
    </>
  );
}
