"use client";

import type { ReactNode } from "react";
import { useForm, useWatch } from "react-hook-form";
import { useCan } from "@/components/shell/viewer";
import { Button } from "@/components/ui/button";
import { submitOnShortcut } from "@/components/ui/dialog";
import { ErrorNote } from "@/components/ui/error-note";
import { TextArea } from "@/components/ui/field";
import { useWrite } from "@/lib/client/queries";
import { commentOnRequest } from "@/lib/contracts/change-requests";

export function CommentForm({ id }: { id: string }): ReactNode {
  const { register, handleSubmit, reset, control } = useForm({ defaultValues: { text: "" } });
  const comment = useWrite(commentOnRequest, () => reset());
  const isBlank = useWatch({ control, name: "text" }).trim() === "";
  const send = handleSubmit((body) => {
    if (isBlank || comment.isPending) return;
    comment.mutate({ params: { id }, body });
    // Single keys work only outside a text box.
    if (document.activeElement instanceof HTMLTextAreaElement) document.activeElement.blur();
  });
  if (!useCan("requests.submit")) return null;
  return (
    <form className="max-w-3xl space-y-2" onKeyDown={submitOnShortcut} onSubmit={(event) => void send(event)}>
      <TextArea
        label="Add a comment"
        aria-keyshortcuts="c"
        rows={2}
        maxLength={2000}
        {...register("text")}
        onKeyDown={({ key, currentTarget }) => key === "Escape" && currentTarget.blur()}
      />
      <ErrorNote error={comment.error} />
      <Button type="submit" isBusy={comment.isPending} whyDisabled={isBlank && "Write something first."}>
        Comment
      </Button>
    </form>
  );
}
