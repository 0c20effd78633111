"use client";

import { useMutation } from "@tanstack/react-query";
import { useRef, useState, type ReactNode } from "react";
import { saveDownload } from "@/lib/client/save-file";
import { Dialog } from "./dialog";
import { Progress } from "./progress";

type ExportDialogProps = {
  title: string;
  description: ReactNode;
  start: (form: FormData, signal: AbortSignal) => Promise<Response>;
  onClose: () => void;
  children: ReactNode;
};

/** Closing it ends the export. */
export function ExportDialog({ start, onClose, children, ...texts }: ExportDialogProps): ReactNode {
  const [{ done, all }, setProgress] = useState({ done: 0, all: 0 });
  const running = useRef<AbortController>(null);
  const download = useMutation({
    async mutationFn(form: FormData) {
      running.current = new AbortController();
      await saveDownload(await start(form, running.current.signal), (lines, expected) =>
        setProgress({ done: Math.min(lines, expected), all: expected }),
      );
    },
    onSuccess: onClose,
  });
  function close(): void {
    running.current?.abort();
    onClose();
  }
  return (
    <Dialog {...texts} onClose={close} progress={download} submit={{ label: "Download", onSubmit: download.mutate }}>
      {children}
      {download.isPending && (
        <Progress done={done} all={all}>
          {all > 0 ? `${done.toLocaleString("en")} of ${all.toLocaleString("en")}` : "Starting…"}
        </Progress>
      )}
    </Dialog>
  );
}
