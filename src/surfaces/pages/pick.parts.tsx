import type { VNode } from 'preact';
import { initialOf } from '#platform/ui/components/card-page.js';
import { Field } from '#platform/ui/components/form.js';
import type { Visit } from './visit.js';

const COLLATOR = new Intl.Collator('en', { sensitivity: 'base' });

interface SearchFormProps {
  visit: Visit;
  /** The list's own address, to which the form adds `q`. */
  action: string;
  label: string;
  value: string;
  maxLength: number;
}

/** A form that uses GET replaces its action's query, so that query rides in hidden fields. */
export function SearchForm({ visit, action, label, value, maxLength }: SearchFormProps): VNode {
  const { pathname, searchParams } = new URL(action, visit.instance.url);
  return (
    <form method="get" action={pathname} class="pick-search" role="search">
      {[...searchParams].map(([name, kept]) => (
        <input type="hidden" name={name} value={kept} />
      ))}
      <Field
        name="q"
        label={label}
        value={value}
        input={{ type: 'search', maxlength: maxLength, autocomplete: 'off' }}
      />
      <button class="button">{visit.t.chooseOrganization.search}</button>
    </form>
  );
}

interface LabelProps {
  name: string;
  slug: string;
  /** The name of every organization on the page, with this one's. */
  among: string[];
}

/** Names need not be unique, so the slug tells apart those that read the same. */
export function OrganizationLabel({ name, slug, among }: LabelProps): VNode {
  const isShared = among.filter((other) => COLLATOR.compare(other, name) === 0).length > 1;
  return (
    <>
      <span class="initial" aria-hidden="true">
        {initialOf(name)}
      </span>
      <span class="pick-name">
        <strong>{name}</strong> {isShared && <span class="muted">{slug}</span>}
      </span>
    </>
  );
}
