import clsx from "clsx";
import { CircleAlert, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { Problem } from "@/lib/domain/errors";

type ProblemListProps = { problems?: Problem[]; warnings?: Problem[]; onGoToLine?: (line: number) => void };

export function ProblemList({ problems = [], warnings = [], onGoToLine }: ProblemListProps): ReactNode {
  const entries = [
    ...problems.map((problem) => ({ ...problem, isError: true })),
    ...warnings.map((warning) => ({ ...warning, isError: false })),
  ];
  return (
    <div aria-live="polite" className="empty:hidden">
      {entries.length > 0 && (
        <ul aria-label="Problems" className="text-xs">
          {entries.map(({ line, path, message, isError }, index) => (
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
                {path && <code className="mr-2">{path}</code>}
                <span className="text-ink">{message}</span>
              </span>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
