import type { VNode } from 'preact';

/** A decorative outline icon on a 24-unit grid. */
export function LineIcon({ path }: { path: string }): VNode {
  return (
    <svg class="icon line" viewBox="0 0 24 24" aria-hidden="true">
      <path d={path} />
    </svg>
  );
}

export function ClowkMark(): VNode {
  return <LineIcon path="M18.4 5.6a9 9 0 1 0 0 12.8M12 7.5V12l3 2" />;
}

export function AlertIcon(): VNode {
  return <LineIcon path="M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18m0 4.5V13m0 3.4v.1" />;
}

export function CheckIcon(): VNode {
  return <LineIcon path="m5 12.5 4.5 4.5L19 7.5" />;
}

export function ChevronIcon(): VNode {
  return <LineIcon path="m9.5 6 6 6-6 6" />;
}
