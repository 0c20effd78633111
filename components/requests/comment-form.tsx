"use client";

import type { ReactNode } from "react";
import { useWatch } from "react-hook-form";
import { useKeptForm } from "@/components/shell/kept";
import { useCan } from "@/components/shell/viewer";
import { Button } from "@/components/ui/button";
import { submitOnShortcut } from "@/components/ui/dialog";
import { ErrorNote } from "@/components/ui/error-note";
import { TextArea } from "@/components/ui/field";
import { useWrite } from "@/lib/client/queries";
import { commentOnRequest, type ChangeRequest } from "@/lib/contracts/change-requests";

type CommentFormProps = {
  request: ChangeRequest;
  /** The field that the comment is about. */
  path?: string;
  onClose?: () => void;
};

export function CommentForm({ request, path, onClose }: CommentFormProps): ReactNode {
  const name = `comment:${request.number}:${path ?? ""}`;
  const { register, handleSubmit, reset, control, forget } = useKeptForm(name, { text: "" });
  const comment = useWrite(commentOnRequest, () => {
    reset();
    forget();
    onClose?.();
  });
  const isBlank = useWatch({ control, name: "text" }).trim() === "";
  const send = handleSubmit(({ text }) => {
    if (isBlank || comment.isPending) return;
    comment.mutate({ params: { id: request.id }, body: { text, path } });
    // Single keys work only outside a text box.
    if (document.activeElement instanceof HTMLTextAreaElement) document.activeElement.blur();
  });
  if (!useCan("requests.submit")) return null;
  return (
    <form className="max-w-3xl space-y-2" onKeyDown={submitOnShortcut} onSubmit={(event) => void send(event)}>
      <TextArea
        label={path ? "Comment on this field" : "Add a comment"}
        aria-keyshortcuts={path ? undefined : "c"}
        autoFocus={Boolean(path)}
        rows={2}
        maxLength={2000}
        {...register("text")}
        onKeyDown={({ key, currentTarget }) => key === "Escape" && (onClose ? onClose() : currentTarget.blur())}
      />
      <ErrorNote error={comment.error} />
      <div className="flex gap-2">
        <Button type="submit" isBusy={comment.isPending} whyDisabled={isBlank && "Write something first."}>
          Comment
        </Button>
        {onClose && (
          <Button variant="quiet" onClick={onClose}>
            Cancel
          </Button>
        )}
      </div>
    </form>
  );
}
