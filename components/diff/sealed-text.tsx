import type { ReactNode } from "react";
import { VisibleText } from "./visible-text";

const TAG_LENGTH = 4;

/** Text with a chip for each marker. With `isTagged` a chip has the start of its marker's id, so that two secrets differ. */
export function SealedText({ text, isTagged }: { text: string; isTagged?: boolean }): ReactNode {
  return text.split(/\[REDACTED:([\da-f]{16})\]/).map((part, index) =>
    index % 2 === 0 ? (
      <VisibleText key={index} text={part} />
    ) : (
      <span key={index} className="secret-chip in-[ins,del]:bg-transparent in-[ins,del]:text-ink">
        {isTagged ? `secret #${part.slice(0, TAG_LENGTH)}` : "secret"}
      </span>
    ),
  );
}
