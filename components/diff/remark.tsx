import type { ReactNode } from "react";
import { Badge, type Tone } from "@/components/ui/badge";
import { sentenceCase } from "@/lib/client/wording";
import { Sentence } from "./sentence";
import { VisibleText } from "./visible-text";

type RemarkProps = { message: string; lead: string; path: string; severity: string; tone: Tone; isStrong?: boolean };

/** One finding or risk in a list. */
export function Remark({ message, lead, path, severity, tone, isStrong }: RemarkProps): ReactNode {
  return (
    <li className="flex items-start justify-between gap-4 px-4 py-2 wrap-anywhere">
      <div className="min-w-0">
        <p className={isStrong ? "font-medium" : undefined}>
          <Sentence text={message} />
        </p>
        <p className="text-xs leading-5 text-muted">
          {path ? `${lead} · ` : lead}
          <code>
            <VisibleText text={path} />
          </code>
        </p>
      </div>
      <Badge tone={tone}>{sentenceCase(severity)}</Badge>
    </li>
  );
}
