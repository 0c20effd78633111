"use client";

import { useMutation } from "@tanstack/react-query";
import { useRef, useState, type ReactNode } from "react";
import { useForm } from "react-hook-form";
import { saveDownload } from "@/lib/client/save-file";
import { plural } from "@/lib/client/wording";
import { Dialog } from "./dialog";
import { SelectField, type Option } from "./field";
import { Progress } from "./progress";

type ExportDialogProps = {
  title: string;
  description: ReactNode;
  formats?: Option[];
  start: (signal: AbortSignal, format?: string) => Promise<Response>;
  onClose: () => void;
  children?: ReactNode;
};

/** Closing it ends the export. */
export function ExportDialog({ formats, start, onClose, children, ...texts }: ExportDialogProps): ReactNode {
  const [{ done, all }, setProgress] = useState({ done: 0, all: 0 });
  const { register, handleSubmit } = useForm<{ format?: string }>();
  const running = useRef<AbortController>(null);
  const download = useMutation({
    async mutationFn({ format }: { format?: string }) {
      running.current = new AbortController();
      await saveDownload(await start(running.current.signal, format), (lines, expected) =>
        setProgress({ done: expected > 0 ? Math.min(lines, expected) : lines, all: expected }),
      );
    },
    onSuccess: onClose,
  });
  function close(): void {
    running.current?.abort();
    onClose();
  }
  return (
    <Dialog
      {...texts}
      onClose={close}
      progress={download}
      submit={{ label: "Download", onSubmit: handleSubmit((values) => download.mutate(values)) }}
    >
      {formats && <SelectField label="Format" options={formats} {...register("format")} />}
      {children}
      {download.isPending && (
        <Progress done={Math.min(done, all)} all={all}>
          {all > 0
            ? `${done.toLocaleString("en")} of ${all.toLocaleString("en")}`
            : done > 0
              ? `${plural(done, "line")} so far`
              : "Starting…"}
        </Progress>
      )}
    </Dialog>
  );
}
