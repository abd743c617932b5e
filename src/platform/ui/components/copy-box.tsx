import type { VNode } from 'preact';
import type { Messages } from '../messages/index.js';

interface CopyBoxProps {
  words: Messages['copying'];
  /** What the value is, for those who hear the page. */
  label: string;
  value: string;
}

/** A value to paste elsewhere. The script shows the button. */
export function CopyBox({ words, label, value }: CopyBoxProps): VNode {
  return (
    <div class="copyable">
      <pre>{value}</pre>
      <button
        type="button"
        class="button small"
        data-copy={words.copied}
        data-selected={words.selected}
        aria-label={words.copyNamed(label)}
        hidden
      >
        {words.copy}
      </button>
    </div>
  );
}
