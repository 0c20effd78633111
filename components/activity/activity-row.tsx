import type { ReactNode } from "react";
import { FieldValue } from "@/components/diff/field-value";
import { VisibleText } from "@/components/diff/visible-text";
import { OPERATION_TITLES } from "@/components/history/version-parts";
import { StatusBadge } from "@/components/requests/status-badge";
import { Badge, Token } from "@/components/ui/badge";
import { Row } from "@/components/ui/row";
import { ExactTime } from "@/components/ui/time";
import { plural } from "@/lib/client/wording";
import type { ActivityItem } from "@/lib/contracts/activity";
import { describeStep } from "./describe-step";

function Fields({ fields: { count, first } }: { fields: NonNullable<ActivityItem["fields"]> }): ReactNode {
  if (count === 0) return null;
  return (
    <div className="mt-1.5 space-y-1 border-l-2 pl-3">
      {first.map((change, index) => (
        <div key={index} className="flex flex-wrap gap-x-3">
          <code className="text-ink">{change.path ? <VisibleText text={change.path} /> : "(the whole file)"}</code>
          {change.type !== "updated" && <span>{change.type}</span>}
          <div className="min-w-0">{change.too_long ? "(too long to show here)" : <FieldValue change={change} />}</div>
        </div>
      ))}
      {count > first.length && <p>and {plural(count - first.length, "more field")}</p>}
    </div>
  );
}

type ActivityRowProps = {
  item: ActivityItem;
  /** The list has one row a request, and not one for each of its steps. */
  isByRequest: boolean;
  isFieldSearch: boolean;
};

export function ActivityRow({ item, isByRequest, isFieldSearch }: ActivityRowProps): ReactNode {
  const { status, current_status: current, fields, thread } = item;
  const isVersion = item.stream === "config";
  // An item says what happened then: a request that was submitted may be long decided.
  const isLongDecided = status === "pending" && current !== "pending";
  // A request's steps would repeat its values, and a new app's values are its whole file.
  const showsFields =
    isFieldSearch ||
    isByRequest ||
    (isVersion ? item.operation !== "create" : status === current && status !== "approved");
  return (
    <Row
      title={item.summary ?? OPERATION_TITLES[item.operation]}
      href={isVersion ? `/apps/${item.app}/versions/${item.version}` : `/requests/${item.change_request_id}`}
      badges={
        thread?.ended_by ? (
          <Badge>Replaced</Badge>
        ) : isLongDecided && !isByRequest ? (
          <Badge>Submitted, now {thread?.replaced ? "replaced" : current}</Badge>
        ) : (
          <StatusBadge status={isByRequest ? (current ?? status) : status} />
        )
      }
      detail={
        <>
          <span className="font-medium">{item.app}</span> ·{" "}
          {thread && `#${thread.number}${thread.revision > 1 ? `, revision ${thread.revision}` : ""} · `}
          {isVersion && `v${item.version}`} {describeStep(item)}
          {fields && showsFields && <Fields fields={fields} />}
        </>
      }
      trail={
        <>
          <Token>{item.operation}</Token>
          <span className="text-xs text-muted">
            <ExactTime iso={item.created_at} />
          </span>
        </>
      }
    />
  );
}
