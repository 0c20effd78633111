import Link from "next/link";
import type { ReactNode } from "react";

type RowProps = {
  lead?: ReactNode;
  title: ReactNode;
  href?: string;
  /** For a link that opens a panel over the same list. */
  keepsScroll?: boolean;
  badges?: ReactNode;
  detail?: ReactNode;
  trail?: ReactNode;
};

/** One entry of a list. With `href` the whole row is a link, while its own controls stay usable. */
export function Row({ lead, title, href, keepsScroll, badges, detail, trail }: RowProps): ReactNode {
  return (
    <li className="relative flex items-start gap-3 px-4 py-2.5 has-[a[data-row]:hover]:bg-page">
      {lead && <div className="relative z-10 flex min-h-6 shrink-0 items-center gap-3">{lead}</div>}
      <div className="flex min-w-0 flex-1 flex-wrap items-center justify-between gap-x-6 gap-y-1.5">
        <div className="min-w-0 flex-1 basis-64 wrap-anywhere">
          <div className="flex min-h-6 flex-wrap items-center gap-x-2 gap-y-0.5">
            {href ? (
              <Link
                href={href}
                prefetch={false}
                scroll={!keepsScroll}
                data-row
                className="font-medium after:absolute after:inset-0"
              >
                {title}
              </Link>
            ) : (
              <span className="font-medium">{title}</span>
            )}
            {badges}
          </div>
          {detail && <div className="text-xs leading-5 text-muted">{detail}</div>}
        </div>
        {trail && (
          <div className="flex max-w-full flex-wrap items-center gap-2 [&_:is(button,select,a)]:relative">{trail}</div>
        )}
      </div>
    </li>
  );
}
