import type { ReactNode } from "react";

/** Shows a control's shortcut. Screen readers get it from aria-keyshortcuts, so it is drawn by CSS and is no part of the name. */
export function Key({ name }: { name: string }): ReactNode {
  return (
    <kbd
      aria-hidden
      data-key={name}
      className="rounded border border-current/30 px-1 font-mono text-[0.6875rem] leading-4 uppercase after:content-[attr(data-key)] max-md:hidden"
    />
  );
}
