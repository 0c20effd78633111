"use client";

import { useRef, useState, type ReactNode } from "react";
import { useCan } from "@/components/shell/viewer";
import { Button } from "@/components/ui/button";
import { submitOnShortcut } from "@/components/ui/dialog";
import { ErrorNote } from "@/components/ui/error-note";
import { TextArea } from "@/components/ui/field";
import { useWrite } from "@/lib/client/queries";
import { commentOnRequest } from "@/lib/contracts/change-requests";

export function CommentForm({ id }: { id: string }): ReactNode {
  const [text, setText] = useState("");
  const box = useRef<HTMLTextAreaElement>(null);
  // Single keys work only outside a text box.
  const leave = (): void => box.current?.blur();
  const comment = useWrite(commentOnRequest, () => setText(""));
  const isBlank = text.trim() === "";
  if (!useCan("requests.submit")) return null;
  return (
    <form
      className="max-w-3xl space-y-2"
      onKeyDown={submitOnShortcut}
      onSubmit={(event) => {
        event.preventDefault();
        if (isBlank || comment.isPending) return;
        comment.mutate({ params: { id }, body: { text } });
        leave();
      }}
    >
      <TextArea
        label="Add a comment"
        ref={box}
        aria-keyshortcuts="c"
        rows={2}
        maxLength={2000}
        value={text}
        onKeyDown={({ key }) => key === "Escape" && leave()}
        onChange={({ target }) => setText(target.value)}
      />
      <ErrorNote error={comment.error} />
      <Button type="submit" isBusy={comment.isPending} whyDisabled={isBlank && "Write something first."}>
        Comment
      </Button>
    </form>
  );
}
