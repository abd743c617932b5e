import type { VNode } from 'preact';
import { param } from '#platform/http/request-values.js';
import { Field } from '#platform/ui/components/form.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { ManagedBadge } from './badges.js';

interface InputProps {
  dashboard: DashboardVisit;
  name: string;
  label: string;
  value?: string | null;
  hint?: string;
  managed?: boolean;
  /** The secret kinds are never filled in, not even after a refusal. */
  kind?: 'text' | 'email' | 'number' | 'secret' | 'lines' | 'secret-lines' | 'file';
  options?: readonly string[];
  labels?: Readonly<Record<string, string>>;
  placeholder?: string;
}

export function Input({
  dashboard,
  name,
  label,
  value,
  hint,
  managed,
  kind = 'text',
  options,
  labels,
  placeholder,
}: InputProps): VNode {
  const typed = dashboard.refusal && param(dashboard.visit.request.body, name);
  const shown = kind.startsWith('secret') ? undefined : (typed ?? value ?? undefined);
  const problem = dashboard.refusedField === name ? dashboard.refusedProblem : undefined;
  const type = { secret: 'password', email: 'email', file: 'file' }[kind as string] ?? 'text';
  const input = {
    disabled: managed,
    placeholder,
    spellcheck: false,
    autocomplete: kind === 'secret' ? 'new-password' : 'off',
  };
  return (
    <Field
      name={name}
      label={label}
      value={shown}
      hint={hint}
      error={problem && `${problem.charAt(0).toUpperCase()}${problem.slice(1)}`}
      aside={managed && <ManagedBadge />}
      options={options}
      labels={labels}
      multiline={kind.endsWith('lines')}
      input={
        options || kind.endsWith('lines')
          ? input
          : { ...input, type, inputmode: kind === 'number' ? 'numeric' : undefined }
      }
    />
  );
}

export function Toggle({
  dashboard,
  name,
  label,
  hint,
  managed,
  on,
}: Omit<InputProps, 'value'> & { on: boolean | undefined }): VNode {
  // Browsers do not post an unchecked box, so a hidden field tells whether it was in the refused form.
  const body = dashboard.visit.request.body;
  const posted = dashboard.refusal && !managed && param(body, `${name}:shown`) !== undefined;
  return (
    <div class="toggle">
      <input type="hidden" name={`${name}:shown`} value="" />
      <input
        type="checkbox"
        role="switch"
        id={name}
        name={name}
        checked={posted ? param(body, name) !== undefined : on}
        disabled={managed}
        aria-describedby={hint && `${name}-note`}
      />
      <div>
        <label for={name}>{label}</label> {managed && <ManagedBadge />}
        {hint && (
          <p id={`${name}-note`} class="hint">
            {hint}
          </p>
        )}
      </div>
    </div>
  );
}
