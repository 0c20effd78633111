import type { ReactNode } from "react";

/** Characters that show nothing, or that reorder their neighbours, and so could make a change look like another. */
const INVISIBLE =
  /([^\P{Cc}\t\n]|[\u00AD\u061C\u200B\u200E\u200F\u2028-\u202E\u2060-\u2069\uFEFF\u{E0000}-\u{E007F}])/u;

/** Text for review, with each invisible character spelled out. */
export function VisibleText({ text }: { text: string }): ReactNode {
  return text.split(INVISIBLE).map((part, index) =>
    index % 2 === 0 ? (
      part
    ) : (
      <span key={index} className="rounded bg-warn-soft px-0.5 text-warn">
        U+{part.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}
      </span>
    ),
  );
}
