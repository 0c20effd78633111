"use client";

import { Tooltip } from "radix-ui";
import { useState, type ReactElement, type ReactNode } from "react";

/** Shows a text beside its child on hover, focus or tap. Without a text it does nothing, and the child keeps its focus. */
export function Hint({ text, children }: { text: string | undefined; children: ReactElement }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <Tooltip.Root open={isOpen && text !== undefined} onOpenChange={setOpen}>
      <Tooltip.Trigger asChild onClickCapture={() => text !== undefined && setTimeout(() => setOpen(true))}>
        {children}
      </Tooltip.Trigger>
      <Tooltip.Portal>
        <Tooltip.Content
          sideOffset={6}
          collisionPadding={8}
          className="z-50 max-w-72 rounded-md bg-ink px-2.5 py-1.5 text-xs text-page"
        >
          {text}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  );
}
