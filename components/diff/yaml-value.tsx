"use client";

import clsx from "clsx";
import { useMemo, useState, type ReactNode } from "react";
import { plural } from "@/lib/client/wording";
import { colourSegments } from "@/lib/domain/diff/coloured-text";
import { yamlExcerpt } from "@/lib/domain/diff/yaml-excerpt";
import { soleMarkerId } from "@/lib/domain/document/markers";
import type { Json } from "@/lib/domain/document/tree";
import { ColouredPieces } from "./coloured-pieces";
import { SealedText } from "./sealed-text";

const FOLDED_LINES = 8;
const MAX_UNFOLDED_LINES = 12;

function TextWithChips({ text }: { text: string }): ReactNode {
  const unquoted = soleMarkerId(text.slice(1, -1)) && text.startsWith('"') ? text.slice(1, -1) : text;
  return <SealedText text={unquoted} />;
}

/** A value of several lines. It is made of spans, so that it may stand wherever a short value does. */
export function YamlValue({ value, isOld }: { value: Json; isOld?: boolean }): ReactNode {
  const { lines, isCut } = useMemo(() => yamlExcerpt(value), [value]);
  const [isOpen, setOpen] = useState(false);
  const canFold = lines.length > MAX_UNFOLDED_LINES;
  return (
    <span
      className={clsx(
        "block rounded border-l-2 px-2 py-1",
        isOld ? "border-bad bg-bad-soft" : "border-good bg-good-soft",
      )}
    >
      <code className="block whitespace-pre-wrap">
        {(canFold && !isOpen ? lines.slice(0, FOLDED_LINES) : lines).map((text, index) => (
          <span key={index} className="block min-h-5">
            <ColouredPieces
              pieces={colourSegments([{ text, isChanged: false }]).flatMap(({ pieces }) => pieces)}
              Text={TextWithChips}
            />
          </span>
        ))}
      </code>
      {isOpen && isCut && <span className="block text-muted">The rest is in the config diff.</span>}
      {canFold && (
        <button type="button" aria-expanded={isOpen} className="link min-h-6" onClick={() => setOpen(!isOpen)}>
          {isOpen ? "Show less" : `Show ${plural(lines.length - FOLDED_LINES, "more line")}`}
        </button>
      )}
    </span>
  );
}
