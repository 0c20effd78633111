"use client";

import { Copy } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "./button";
import { Dialog } from "./dialog";
import { toast } from "./toast";

async function copy(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast("Copied");
  } catch {
    toast("The browser does not allow copying here. Select the text instead.");
  }
}

type CopyBoxProps = { label: string; text: string };

export function CopyBox({ label, text }: CopyBoxProps): ReactNode {
  return (
    <div
      role="group"
      aria-label={label}
      className="flex items-start gap-2 rounded-md border bg-sunken py-1.5 pr-1.5 pl-3"
    >
      <code className="min-w-0 flex-1 py-1.5 text-xs wrap-anywhere whitespace-pre-wrap select-all">{text}</code>
      <Button size="small" onClick={() => void copy(text)}>
        <Copy /> Copy
      </Button>
    </div>
  );
}

type CopyDialogProps = { title: string; description?: string; onClose: () => void; children?: ReactNode };

/** Shows a new secret, once. */
export function CopyDialog({ label, text, children, ...dialog }: CopyDialogProps & CopyBoxProps): ReactNode {
  return (
    <Dialog description="Gatebook keeps only its hash, so it cannot be shown again." {...dialog}>
      <CopyBox label={label} text={text} />
      {children}
    </Dialog>
  );
}
