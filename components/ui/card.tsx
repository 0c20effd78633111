import clsx from "clsx";
import type { ReactNode } from "react";

export type CardProps = {
  id?: string;
  title?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  /** The content runs to the card's edges, as a list or a diff does. */
  isFlush?: boolean;
  children?: ReactNode;
};

export function Card({ id, title, description, actions, isFlush, children }: CardProps): ReactNode {
  return (
    <section id={id} className="min-w-0 overflow-clip rounded-lg border bg-surface">
      {title && (
        <div className="flex min-h-11 flex-wrap items-center justify-between gap-x-4 gap-y-2 border-b px-4 py-2 last:border-b-0">
          <div className="min-w-0 flex-1 basis-40">
            <h2 className="flex flex-wrap items-center gap-2 font-semibold">{title}</h2>
            {description && <p className="mt-0.5 text-xs text-muted">{description}</p>}
          </div>
          {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
        </div>
      )}
      {children && <div className={clsx(!isFlush && "space-y-4 p-4")}>{children}</div>}
    </section>
  );
}
