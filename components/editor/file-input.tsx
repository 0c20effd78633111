"use client";

import { Upload } from "lucide-react";
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from "react";
import { Button, type Variant } from "@/components/ui/button";
import { toast } from "@/components/ui/toast";
import { decodeFile } from "@/lib/domain/document/decode-file";
import { MAX_CONFIG_BYTES } from "@/lib/domain/document/limits";
import { normaliseText } from "@/lib/domain/document/text";
import { Refusal } from "@/lib/domain/errors";

export type ConfigFile = { name: string; text: string };

/** UTF-16 takes twice the bytes, and Windows line ends some more. */
const MAX_FILE_BYTES = 4 * MAX_CONFIG_BYTES;
const ERROR_SHOWN_MS = 10_000;

async function read(file: File | undefined, onFile: (file: ConfigFile) => void): Promise<void> {
  if (!file) return;
  try {
    if (file.size > MAX_FILE_BYTES) throw new Refusal("too_large", "A config can be at most 1 MiB.");
    onFile({ name: file.name, text: normaliseText(decodeFile(new Uint8Array(await file.arrayBuffer()))) });
  } catch (error) {
    toast(`${file.name}: ${error instanceof Refusal ? error.message : "This is not a file that can be read."}`, {
      duration: ERROR_SHOWN_MS,
    });
  }
}

/** Takes a file that is dropped anywhere on the page. */
export function FileDrop({ onFile }: { onFile: (file: ConfigFile) => void }): ReactNode {
  const [isOver, setOver] = useState(false);
  const take = useEffectEvent((file: File | undefined) => void read(file, onFile));

  useEffect(() => {
    function onDrag(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes("Files")) return;
      // Stopping it here keeps the code editor from pasting the file in as well.
      event.preventDefault();
      event.stopPropagation();
      setOver(event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null));
      if (event.type === "drop") take(event.dataTransfer.files[0]);
    }
    const stop = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const)
      addEventListener(type, onDrag, { capture: true, signal: stop.signal });
    return () => stop.abort();
  }, []);

  if (!isOver) return null;
  return (
    <div className="pointer-events-none fixed inset-3 z-50 m-0 grid place-items-center rounded-2xl border-2 border-dashed border-accent bg-accent-soft/90 text-lg font-medium text-accent">
      Drop the config file
    </div>
  );
}

type FileButtonProps = { label: string; variant?: Variant; onFile: (file: ConfigFile) => void };

export function FileButton({ label, variant, onFile }: FileButtonProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button variant={variant} onClick={() => input.current?.click()}>
        <Upload /> {label}
      </Button>
      <input
        ref={input}
        type="file"
        hidden
        onChange={({ target }) => {
          void read(target.files?.[0], onFile);
          target.value = "";
        }}
      />
    </>
  );
}
