import { tokeniseLine, type TokenKind } from "@/lib/domain/document/line-tokens";
import type { Segment } from "./text-diff";

export type Piece = { text: string; kind?: TokenKind };
export type ColouredSegment = { isChanged: boolean; pieces: Piece[] };

/** A minified file is one line, and would need an element for every token. */
export const MAX_COLOURED_LENGTH = 2000;

/** Cuts the segments of one line where its syntax colour changes. A token may span several segments. */
export function colourSegments(segments: Segment[], isJson = false): ColouredSegment[] {
  const line = segments.map(({ text }) => text).join("");
  const tokens = line.length > MAX_COLOURED_LENGTH ? [] : tokeniseLine(line, isJson ? 1 : 0);
  let [position, next] = [0, 0];
  return segments.map(({ text, isChanged }) => {
    const pieces: Piece[] = [];
    for (const end = position + text.length; position < end;) {
      const token = tokens[next];
      const isInside = token !== undefined && token.start <= position;
      const stop = Math.min(end, (isInside ? token.end : token?.start) ?? end);
      pieces.push({ text: line.slice(position, stop), kind: isInside ? token.kind : undefined });
      if (stop === token?.end) next += 1;
      position = stop;
    }
    return { isChanged, pieces };
  });
}
