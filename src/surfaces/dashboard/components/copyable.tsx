import type { VNode } from 'preact';
import { CopyBox } from '#platform/ui/components/copy-box.js';
import { en } from '#platform/ui/messages/en.js';

interface CopyableProps {
  label: string;
  value: string;
  /** Hides the value until the member reveals it. */
  secret?: boolean;
}

export function Copyable({ label, value, secret }: CopyableProps): VNode {
  const box = <CopyBox words={en.copying} label={label} value={value} />;
  return secret ? (
    <details class="fold">
      <summary>Reveal {label}</summary>
      {box}
    </details>
  ) : (
    box
  );
}
