import clsx from "clsx";
import { KeyRound } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { plural } from "@/lib/client/wording";
import type { Change } from "@/lib/domain/diff/field-diff";
import { replaceMarkers, soleMarkerId } from "@/lib/domain/document/markers";
import type { Json } from "@/lib/domain/document/tree";
import { VisibleText } from "./visible-text";
import { YamlValue } from "./yaml-value";

const MAX_SHOWN_LENGTH = 200;
const SECRET_VERBS = { added: "Secret set", removed: "Secret removed", updated: "Secret replaced" };

/** A value on one line. Whole values are in the diff below, so a long one is cut. */
function brief(value: Json, isQuoted: boolean): string {
  const isBare = typeof value === "string" && !isQuoted && value !== "";
  const text = replaceMarkers(isBare ? value : JSON.stringify(value), () => "••••••");
  return text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text;
}

function needsLines(value: Json): boolean {
  if (typeof value === "string") return value.trimEnd().includes("\n");
  return typeof value === "object" && value !== null && Object.keys(value).length > 0;
}

function Value({ value, isOld, isQuoted = false }: { value: Json; isOld?: boolean; isQuoted?: boolean }): ReactNode {
  if (needsLines(value)) return <YamlValue value={value} isOld={isOld} />;
  return (
    <code
      className={clsx(
        "rounded box-decoration-clone px-1 py-0.5",
        isOld ? "bg-bad-soft text-bad" : "bg-good-soft text-good",
      )}
    >
      <VisibleText text={brief(value, isQuoted)} />
    </code>
  );
}

/** What a change did to its field's value. */
export function FieldValue({ change: { type, before, after, secret } }: { change: Change }): ReactNode {
  const sides = type === "updated" ? [before, after] : [type === "added" ? after : before];
  if (sides.every((side) => soleMarkerId(side))) return <Badge icon={KeyRound}>{SECRET_VERBS[type]}</Badge>;
  if (type !== "updated") return <Value value={sides[0] ?? null} isOld={type === "removed"} />;
  if (Array.isArray(before) && Array.isArray(after))
    return <span className="text-muted">The order of its {plural(after.length, "item")} changed</span>;
  // Quotes are shown when they are the difference, as between 1 and "1".
  const isQuoted = typeof before !== typeof after;
  const isOnlySecret = secret && brief(before, true) === brief(after, true);
  return (
    <>
      <Value value={before} isOld isQuoted={isQuoted} /> <span className="text-muted">→</span>{" "}
      <Value value={after} isQuoted={isQuoted} />{" "}
      {isOnlySecret && <Badge icon={KeyRound}>{SECRET_VERBS.updated}</Badge>}
    </>
  );
}
