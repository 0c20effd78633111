import clsx from "clsx";
import { CircleAlert, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Sentence } from "@/components/diff/sentence";
import type { Problem } from "@/lib/domain/errors";
import type { Finding } from "@/lib/domain/findings/finding";

type ProblemListProps = {
  problems?: Problem[];
  findings?: Finding[];
  marksNew?: boolean;
  onGoToLine?: (line: number) => void;
};

/** What keeps a config from being saved, and then its findings. */
export function ProblemList({ problems = [], findings = [], marksNew, onGoToLine }: ProblemListProps): ReactNode {
  const entries = [
    ...problems.map((problem) => ({ ...problem, isError: true, new: false })),
    ...findings.map((finding) => ({ ...finding, isError: finding.severity === "error" })),
  ];
  return (
    <div aria-live="polite" className="empty:hidden">
      {entries.length > 0 && (
        <ul aria-label="Problems" tabIndex={0} className="max-h-64 overflow-y-auto text-xs -outline-offset-2">
          {entries.map(({ line, path, message, isError, new: isNew }, index) => (
            <li
              key={index}
              className={clsx(
                "flex gap-2 px-4 py-1 leading-6",
                isError ? "bg-bad-soft text-bad" : "bg-warn-soft text-warn",
              )}
            >
              {isError ? (
                <CircleAlert aria-label="Error" className="mt-1.25 size-3.5 shrink-0" />
              ) : (
                <TriangleAlert aria-label="Warning" className="mt-1.25 size-3.5 shrink-0" />
              )}
              {line !== undefined &&
                (onGoToLine ? (
                  <button
                    type="button"
                    className="shrink-0 self-start font-medium underline"
                    onClick={() => onGoToLine(line)}
                  >
                    Line {line}
                  </button>
                ) : (
                  <span className="shrink-0 font-medium">Line {line}</span>
                ))}
              <span className="wrap-anywhere">
                {marksNew && isNew && <strong className="mr-2 font-semibold">New</strong>}
                {path && <code className="mr-2">{path}</code>}
                <span className="text-ink">
                  <Sentence text={message} />
                </span>
              </span>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
