"use client";

import clsx from "clsx";
import { DropdownMenu } from "radix-ui";
import type { ReactElement, ReactNode } from "react";

type MenuProps = { trigger: ReactElement; isWide?: boolean; onClose?: () => void; children: ReactNode };

export function Menu({ trigger, isWide, onClose, children }: MenuProps): ReactNode {
  return (
    <DropdownMenu.Root modal={false} onOpenChange={(isOpen) => isOpen || onClose?.()}>
      <DropdownMenu.Trigger asChild>{trigger}</DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          align="end"
          sideOffset={6}
          collisionPadding={8}
          className={clsx(
            "z-30 max-h-[75vh] overflow-y-auto rounded-lg border bg-surface p-1 shadow-lg",
            isWide ? "w-[min(26rem,94vw)]" : "max-w-72 min-w-48",
          )}
        >
          {children}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

export function MenuItem(props: DropdownMenu.DropdownMenuItemProps): ReactNode {
  return (
    <DropdownMenu.Item
      {...props}
      className="flex min-h-8 cursor-pointer items-center gap-2 rounded-md px-2 outline-none data-highlighted:bg-accent-soft [&>svg]:size-4 [&>svg]:text-muted"
    />
  );
}

export function MenuSeparator(): ReactNode {
  return <DropdownMenu.Separator className="my-1 border-t" />;
}
