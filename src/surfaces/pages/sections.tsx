import type { ComponentChildren, VNode } from 'preact';
import { Form } from '#platform/ui/components/form.js';
import type { SignedInVisit } from './signed-in-visit.js';

export function Section({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section class="part stack tight">
      <h2>{title}</h2>
      {children}
    </section>
  );
}

export function Entry({
  title,
  detail,
  children,
}: {
  title: ComponentChildren;
  detail?: ComponentChildren;
  children?: ComponentChildren;
}): VNode {
  return (
    <div class="entry">
      <div>
        <div class="row">{title}</div>
        <div class="muted">{detail}</div>
      </div>
      {children}
    </div>
  );
}

interface IntentProps {
  at: SignedInVisit;
  intent: string;
  label: string;
  values?: Record<string, string>;
  page?: string;
  confirm?: string;
}

export function IntentButton({ at, intent, label, values = {}, page, confirm }: IntentProps): VNode {
  return (
    <Form action={at.link(page)} token={at.visit.formToken} class="inline">
      {Object.entries(values).map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
      <button class="button small" name="intent" value={intent} data-confirm={confirm}>
        {label}
      </button>
    </Form>
  );
}
