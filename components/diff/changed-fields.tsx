"use client";

import clsx from "clsx";
import { Minus, Pencil, Plus } from "lucide-react";
import { useState, type ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import type { Change } from "@/lib/domain/diff/field-diff";
import { FieldValue } from "./field-value";
import { VisibleText } from "./visible-text";

const FIRST_SHOWN = 25;
const SHOWN_PER_CLICK = 250;
const LOOKS = {
  added: { tone: "good", icon: Plus },
  removed: { tone: "bad", icon: Minus },
  updated: { tone: "accent", icon: Pencil },
} as const;

type ChangedFieldsProps = {
  changes: Change[];
  title?: string;
  whenEmpty?: string;
  actions?: ReactNode;
  /** Goes at the end of a field's row, which leaves room for a button in its corner. */
  renderComments?: (path: string) => ReactNode;
};

export function ChangedFields({
  changes,
  title = "Changed fields",
  whenEmpty = "No field changed: only comments, spelling or layout differ.",
  actions,
  renderComments,
}: ChangedFieldsProps): ReactNode {
  const [limit, setLimit] = useState(FIRST_SHOWN);
  return (
    <Card
      isFlush
      actions={actions}
      title={
        <>
          {title} <Badge>{changes.length.toLocaleString("en")}</Badge>
        </>
      }
    >
      {changes.length === 0 ? (
        <p className="px-4 py-3 text-muted">{whenEmpty}</p>
      ) : (
        <ul aria-label={title} className={clsx("divide-y text-xs leading-5", renderComments && "*:relative *:pr-11")}>
          {changes.slice(0, limit).map((change, index) => (
            <li
              key={index}
              className="grid grid-cols-[5.25rem_1fr] gap-x-3 gap-y-1 px-4 py-2 wrap-anywhere md:grid-cols-[5.25rem_1fr_1fr]"
            >
              <span className="flex">
                <Badge {...LOOKS[change.type]}>{change.type}</Badge>
              </span>
              <code>{change.path ? <VisibleText text={change.path} /> : "(the whole file)"}</code>
              <span className="col-start-2 md:col-start-auto">
                <FieldValue change={change} />
              </span>
              {renderComments?.(change.path)}
            </li>
          ))}
        </ul>
      )}
      {changes.length > limit && (
        <div className="border-t p-1.5 text-center">
          <Button variant="quiet" size="small" onClick={() => setLimit(limit + SHOWN_PER_CLICK)}>
            Show more of the other {(changes.length - limit).toLocaleString("en")}
          </Button>
        </div>
      )}
    </Card>
  );
}
