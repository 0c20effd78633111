"use client";

import { MessageSquarePlus } from "lucide-react";
import { useRef, useState, type ReactNode } from "react";
import { useCan } from "@/components/shell/viewer";
import { IconButton } from "@/components/ui/button";
import { Time } from "@/components/ui/time";
import { actorName } from "@/lib/client/wording";
import type { ChangeRequestDetail } from "@/lib/contracts/change-requests";
import { CommentForm } from "./comment-form";
import { Prose } from "./prose";

/** The comments on one changed field, from every revision, and the way to add one. It fills the end of the field's row. */
export function FieldComments({ request, path }: { request: ChangeRequestDetail; path: string }): ReactNode {
  const [isWriting, setWriting] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  const mayComment = useCan("requests.submit");
  const comments = request.comments.filter((comment) => comment.path === path);
  function close(): void {
    setWriting(false);
    button.current?.focus();
  }
  if (!path) return null;
  return (
    <>
      {mayComment && (
        <IconButton
          ref={button}
          icon={MessageSquarePlus}
          label={`Comment on ${path}`}
          aria-expanded={isWriting}
          className="absolute top-1 right-2"
          onClick={() => setWriting(!isWriting)}
        />
      )}
      {(comments.length > 0 || isWriting) && (
        <div className="col-span-full mt-1 space-y-2 rounded-md border bg-page px-3 py-2 text-sm md:col-start-2">
          {comments.map(({ id, actor, text, revision, created_at: time }) => (
            <div key={id}>
              <p className="text-xs text-muted">
                <span className="font-medium text-ink">{actorName(actor)}</span> <Time iso={time} />
                {revision !== request.revision && `, on revision ${revision}`}
              </p>
              <Prose text={text} />
            </div>
          ))}
          {isWriting && <CommentForm request={request} path={path} onClose={close} />}
        </div>
      )}
    </>
  );
}
