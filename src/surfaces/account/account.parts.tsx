import type { ComponentChildren, VNode } from 'preact';
import type { UsableConnection } from '#flows/providers/provider-registry.js';
import { Form } from '#platform/ui/components/form.js';
import type { FormState } from '#surfaces/pages/form-state.js';
import type { Account } from './account-reader.js';
import type { AccountVisit } from './account-visit.js';

export interface SectionProps {
  at: AccountVisit;
  account: Account;
  state: FormState;
  connections: UsableConnection[];
  offers: { password: boolean; mail: boolean };
}

interface FoldProps {
  at: AccountVisit;
  summary: string;
  intent: string;
  submit: string;
  open: boolean;
  /** Asks for a recent sign-in before anything is typed. */
  sensitive?: boolean;
  children: ComponentChildren;
}

export function FoldedForm({ at, summary, intent, submit, open, sensitive, children }: FoldProps): VNode {
  if (sensitive && !at.isRecent) return <a href={at.confirmLink}>{summary}</a>;
  return (
    <details class="fold" open={open}>
      <summary>{summary}</summary>
      <Form action={at.link()} token={at.visit.formToken}>
        {children}
        <button class={intent === 'delete' ? 'button danger' : 'button primary'} name="intent" value={intent}>
          {submit}
        </button>
      </Form>
    </details>
  );
}
