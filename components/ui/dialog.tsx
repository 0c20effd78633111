"use client";

import clsx from "clsx";
import { X } from "lucide-react";
import { Dialog as Primitive } from "radix-ui";
import { useState, type KeyboardEvent, type ReactNode } from "react";
import { Button, type Variant } from "./button";
import { ErrorNote, type Failure } from "./error-note";

type DialogProps = {
  title: string;
  description: ReactNode;
  isWide?: boolean;
  /** Stands at the side, at full height, for the details of one row of a list. */
  isPanel?: boolean;
  onClose: () => void;
  /** Makes the dialog a form. Without it, the only button is "Done". */
  submit?: {
    label: string;
    variant?: Variant;
    whyDisabled?: string | null | false;
    onSubmit: () => unknown;
  };
  progress?: { isPending: boolean; error: Failure | null };
  children?: ReactNode;
};

/** Ctrl-Enter or Cmd-Enter submits from a text area, as on a code review. */
export function submitOnShortcut(event: KeyboardEvent<HTMLElement>): void {
  if (event.key !== "Enter" || !(event.metaKey || event.ctrlKey)) return;
  const { currentTarget: holder } = event;
  // A dialog that is inside another must not submit that too.
  event.stopPropagation();
  (holder instanceof HTMLFormElement ? holder : holder.querySelector("form"))?.requestSubmit();
}

/** Open for as long as it is rendered. */
export function Dialog({
  title,
  description,
  isWide,
  isPanel,
  onClose,
  submit,
  progress,
  children,
}: DialogProps): ReactNode {
  const [opener] = useState(() => document.activeElement);
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay
          className={clsx(
            "fixed inset-0 z-40 flex bg-scrim p-3",
            isPanel ? "justify-end" : "items-start justify-center sm:py-[7vh]",
          )}
        >
          <Primitive.Content
            // A stray click must not throw away what was typed.
            onInteractOutside={(event) => isPanel || event.preventDefault()}
            onKeyDown={submitOnShortcut}
            onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
            className={clsx(
              "relative flex max-h-full w-full flex-col rounded-xl border bg-surface shadow-2xl outline-none",
              isWide ? "max-w-5xl" : isPanel ? "max-w-2xl" : "max-w-lg",
            )}
          >
            <form
              className="flex min-h-0 flex-1 flex-col"
              onSubmit={(event) => {
                event.preventDefault();
                event.stopPropagation();
                if (!submit?.whyDisabled && !progress?.isPending) submit?.onSubmit();
              }}
            >
              <div className="space-y-1 px-5 pt-4 pr-12 pb-3 wrap-anywhere">
                <Primitive.Title className="text-base font-semibold">{title}</Primitive.Title>
                <Primitive.Description className="text-muted">{description}</Primitive.Description>
              </div>
              {children && <div className="min-h-0 flex-1 space-y-4 overflow-y-auto px-5 pt-1 pb-5">{children}</div>}
              <div className="space-y-3 border-t px-5 py-3">
                <ErrorNote error={progress?.error} />
                <div className="flex flex-wrap justify-end gap-2">
                  <Button variant={submit ? "secondary" : "primary"} onClick={onClose}>
                    {submit ? "Cancel" : "Done"}
                  </Button>
                  {submit && (
                    <Button
                      type="submit"
                      variant={submit.variant ?? "primary"}
                      whyDisabled={submit.whyDisabled}
                      isBusy={progress?.isPending}
                    >
                      {submit.label}
                    </Button>
                  )}
                </div>
              </div>
            </form>
            <Primitive.Close
              aria-label="Close"
              className="absolute top-3 right-3 grid size-8 place-items-center rounded-md text-muted hover:bg-sunken"
            >
              <X className="size-4" />
            </Primitive.Close>
          </Primitive.Content>
        </Primitive.Overlay>
      </Primitive.Portal>
    </Primitive.Root>
  );
}
