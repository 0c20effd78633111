import type { ReactNode } from "react";
import { stringify } from "yaml";
import { VisibleText } from "@/components/diff/visible-text";
import { Checkbox } from "@/components/ui/field";
import { replaceMarkers } from "@/lib/domain/document/markers";
import type { Json } from "@/lib/domain/document/tree";
import { SIDES, type Side } from "@/lib/domain/merge/merge-data";
import type { Settlement } from "./use-merge";

function shown(value: Json | undefined): string {
  return value === undefined ? "(removed)" : replaceMarkers(stringify(value).trimEnd(), () => "(a sealed secret)");
}

type ConflictListProps = { settlement: Settlement; labels: Record<Side, string> };

export function ConflictList({ settlement: { conflicts, resolutions, choose }, labels }: ConflictListProps): ReactNode {
  return conflicts.map((conflict) => (
    <fieldset key={conflict.path} className="min-w-0">
      <legend className="mb-1.5 font-mono text-xs font-medium wrap-anywhere">
        <VisibleText text={conflict.path || "The whole file"} />
      </legend>
      <div className="grid gap-2 sm:grid-cols-2">
        {SIDES.map((side) => (
          <div key={side} className="rounded-lg border px-3 py-2 has-checked:border-accent has-checked:bg-accent-soft">
            <Checkbox
              type="radio"
              name={`conflict ${conflict.path}`}
              label={labels[side]}
              hint={
                <code className="wrap-anywhere whitespace-pre-wrap text-ink">
                  <VisibleText text={shown(conflict[side])} />
                </code>
              }
              checked={resolutions[conflict.path] === side}
              onChange={() => choose(conflict.path, side)}
            />
          </div>
        ))}
      </div>
    </fieldset>
  ));
}
