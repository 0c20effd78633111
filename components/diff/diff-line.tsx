import clsx from "clsx";
import { memo, type ReactNode } from "react";
import { colourSegments } from "@/lib/domain/diff/coloured-text";
import type { Side } from "@/lib/domain/diff/display-rows";
import { wordDiff, type DiffRow, type Segment } from "@/lib/domain/diff/text-diff";
import { ColouredPieces } from "./coloured-pieces";
import { SealedText } from "./sealed-text";

const LOOKS = {
  old: { sign: "−", spoken: "Removed:", line: "bg-bad-soft", signColour: "text-bad", Mark: "del", mark: "bg-bad-mark" },
  next: {
    sign: "+",
    spoken: "Added:",
    line: "bg-good-soft",
    signColour: "text-good",
    Mark: "ins",
    mark: "bg-good-mark",
  },
} as const;

function LineNumber({ number }: { number: number | undefined }): ReactNode {
  return (
    <span className="w-[calc(var(--digits)*1ch+0.75rem)] shrink-0 pr-1 text-right text-muted select-none">
      {number}
    </span>
  );
}

function TaggedText({ text }: { text: string }): ReactNode {
  return <SealedText text={text} isTagged />;
}

type HalfProps = {
  row: DiffRow;
  side: Side;
  segments: Segment[] | undefined;
  numbers: (number | undefined)[];
  isJson: boolean;
};

function Half({ row, side, segments, numbers, isJson }: HalfProps): ReactNode {
  const line = row[side];
  if (!line) return <div className="bg-page" />;
  const { sign, spoken, line: background, signColour, Mark, mark } = LOOKS[side];
  return (
    <div className={clsx("relative flex min-w-0", row.isChanged && background)}>
      {numbers.map((number, column) => (
        <LineNumber key={column} number={number} />
      ))}
      <span className={clsx("w-5 shrink-0 text-center select-none", signColour)}>
        {row.isChanged && <span aria-hidden>{sign}</span>}
        {row.isChanged && <span className="sr-only">{spoken}</span>}
      </span>
      <span className="min-w-0 flex-1 pr-3 wrap-anywhere whitespace-pre-wrap">
        {colourSegments(segments ?? [{ text: line.text, isChanged: false }], isJson).map(
          ({ pieces, isChanged }, index) =>
            isChanged ? (
              <Mark key={index} className={clsx("rounded-xs no-underline", mark)}>
                <ColouredPieces pieces={pieces} Text={TaggedText} />
              </Mark>
            ) : (
              <ColouredPieces key={index} pieces={pieces} Text={row.isChanged && !segments ? TaggedText : undefined} />
            ),
        )}
      </span>
    </div>
  );
}

type DiffLineProps = { row: DiffRow; only?: Side; isUnified: boolean; isJson: boolean };

/** Words are compared and coloured here, when a line is drawn, so a long diff pays only for the lines on screen. */
export const DiffLine = memo(function DiffLine({ row, only, isUnified, isJson }: DiffLineProps): ReactNode {
  const { old, next } = row;
  const words = row.isChanged && old && next ? wordDiff(old.text, next.text) : undefined;
  if (isUnified) {
    const numbers = [only === "next" ? undefined : old?.number, only === "old" ? undefined : next?.number];
    return (
      <Half row={row} side={only ?? "next"} segments={words?.[only ?? "next"]} numbers={numbers} isJson={isJson} />
    );
  }
  return (
    <div className="grid grid-cols-2 divide-x">
      <Half row={row} side="old" segments={words?.old} numbers={[old?.number]} isJson={isJson} />
      <Half row={row} side="next" segments={words?.next} numbers={[next?.number]} isJson={isJson} />
    </div>
  );
});
