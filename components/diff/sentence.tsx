import type { ReactNode } from "react";
import { VisibleText } from "./visible-text";

/** A message in which names stand between backticks. */
export function Sentence({ text }: { text: string }): ReactNode {
  return text.split(/`([^`]*)`/).map((part, index) =>
    index % 2 === 0 ? (
      <VisibleText key={index} text={part} />
    ) : (
      <code key={index} className="rounded bg-ink/6 px-1 text-[0.92em]">
        <VisibleText text={part} />
      </code>
    ),
  );
}
