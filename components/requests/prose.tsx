import clsx from "clsx";
import { tokenize } from "linkifyjs";
import type { ReactNode } from "react";
import { VisibleText } from "@/components/diff/visible-text";
import { TextLink } from "@/components/ui/button";

/** Six digits are more likely a colour, or a ticket elsewhere. */
function withRequestLinks(text: string): ReactNode {
  return text.split(/(?<![\w&/#])#([1-9]\d{0,4})\b/).map((part, index) =>
    index % 2 === 0 ? (
      <VisibleText key={index} text={part} />
    ) : (
      <TextLink key={index} href={`/requests/${part}`} prefetch={false}>
        #{part}
      </TextLink>
    ),
  );
}

/** What someone wrote. Web addresses and request numbers are links, which always show where they lead. */
export function Prose({ text, className }: { text: string; className?: string }): ReactNode {
  return (
    <p className={clsx("wrap-anywhere whitespace-pre-wrap", className)}>
      {tokenize(text.replaceAll("\r", "")).map(({ v: part, isLink }, index) =>
        isLink && /^https?:\/\//i.test(part) ? (
          <a key={index} href={part} target="_blank" rel="noopener noreferrer nofollow" className="link">
            <VisibleText text={part} />
          </a>
        ) : (
          <span key={index}>{withRequestLinks(part)}</span>
        ),
      )}
    </p>
  );
}
