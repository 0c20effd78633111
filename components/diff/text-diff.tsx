"use client";

import { UnfoldVertical } from "lucide-react";
import { Fragment, useMemo, useState, type CSSProperties, type ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { Segments } from "@/components/ui/tabs";
import { useMediaQuery } from "@/lib/client/hooks";
import { plural } from "@/lib/client/wording";
import { displayRows } from "@/lib/domain/diff/display-rows";
import { textDiff } from "@/lib/domain/diff/text-diff";
import { looksLikeJson } from "@/lib/domain/document/parse";
import { DiffLine } from "./diff-line";
import { VirtualRows } from "./virtual-rows";

export type Snapshot = { label: string; text: string };

const MAX_PLAIN_ROWS = 400;
const LAYOUTS = [
  { value: "split", label: "Side by side" },
  { value: "unified", label: "Unified" },
];

export function TextDiff({ before, after }: { before: Snapshot; after: Snapshot }): ReactNode {
  const isNarrow = useMediaQuery("(width < 48rem)");
  const [layout, setLayout] = useState(before.text === "" ? "unified" : "split");
  const [unfolded, setUnfolded] = useState<ReadonlySet<number>>(new Set());
  const isUnified = isNarrow || layout === "unified";
  const rows = useMemo(() => textDiff(before.text, after.text), [before.text, after.text]);
  const shown = useMemo(() => displayRows(rows, isUnified, unfolded), [rows, isUnified, unfolded]);
  const isJson = looksLikeJson(after.text || before.text);
  const changed = rows.filter((row) => row.isChanged);

  function renderRow(index: number): ReactNode {
    const item = shown[index];
    if (!item || "row" in item) return item && <DiffLine {...item} isUnified={isUnified} isJson={isJson} />;
    return (
      <button
        type="button"
        onClick={() => setUnfolded(new Set(unfolded).add(item.foldStart))}
        className="flex h-7 w-full items-center gap-2 bg-sunken px-4 font-sans text-muted -outline-offset-2 hover:bg-accent-soft hover:text-accent"
      >
        <UnfoldVertical className="size-3.5" /> Show {plural(item.foldedCount, "unchanged line")}
      </button>
    );
  }

  const title = (
    <>
      Config diff
      <span className="font-mono text-xs font-normal">
        <span className="text-good">+{changed.filter((row) => row.next).length}</span>{" "}
        <span className="text-bad">−{changed.filter((row) => row.old).length}</span>
      </span>
    </>
  );
  return (
    <Card
      isFlush
      title={title}
      actions={!isNarrow && <Segments label="Diff layout" choices={LAYOUTS} value={layout} onChange={setLayout} />}
    >
      <div className="flex divide-x border-b text-xs font-medium text-muted *:flex-1 *:px-4 *:py-1.5">
        {isUnified ? (
          <p>{`${before.label} → ${after.label}`}</p>
        ) : (
          [before, after].map(({ label }, side) => <p key={side}>{label}</p>)
        )}
      </div>
      <div
        className="font-mono text-xs leading-5"
        style={{ "--digits": Math.max(2, String(rows.length).length) } as CSSProperties}
      >
        {shown.length > MAX_PLAIN_ROWS ? (
          <VirtualRows label="Config diff lines" count={shown.length} renderRow={renderRow} />
        ) : (
          shown.map((_item, index) => <Fragment key={index}>{renderRow(index)}</Fragment>)
        )}
      </div>
    </Card>
  );
}
