"use client";

import { CloudOff, Lock, SearchX, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "./button";
import type { Failure } from "./error-note";

type EmptyProps = { icon: LucideIcon; title: string; children?: ReactNode; action?: ReactNode; isPage?: boolean };

export function EmptyState({ icon: Icon, title, children, action, isPage }: EmptyProps): ReactNode {
  const Heading = isPage ? "h1" : "p";
  return (
    <div className="flex flex-col items-center px-6 py-12 text-center">
      <span className="mb-3 grid size-10 place-items-center rounded-full bg-sunken text-muted">
        <Icon className="size-5" />
      </span>
      <Heading className="font-medium">{title}</Heading>
      {children && <p className="mt-1 max-w-md text-muted">{children}</p>}
      {action && <div className="mt-4 flex max-w-full flex-wrap justify-center gap-2">{action}</div>}
    </div>
  );
}

export function Loading({ rows = 3 }: { rows?: number }): ReactNode {
  return (
    <div role="status" aria-label="Loading" className="divide-y motion-safe:animate-pulse">
      {Array.from({ length: rows }, (_unused, row) => (
        <div key={row} className="space-y-2 px-4 py-4">
          <div className="h-3.5 w-1/3 rounded bg-line" />
          <div className="h-3 w-3/5 rounded bg-sunken" />
        </div>
      ))}
    </div>
  );
}

type ErrorStateProps = { error: Failure; onRetry: () => unknown; isPage?: boolean };

export function ErrorState({ error, onRetry, isPage }: ErrorStateProps): ReactNode {
  const final = {
    not_found: { icon: SearchX, title: "Not found" },
    forbidden: { icon: Lock, title: "Not available to you" },
  };
  const look = error.code === "not_found" || error.code === "forbidden" ? final[error.code] : undefined;
  return (
    <div role="alert">
      <EmptyState
        {...(look ?? { icon: CloudOff, title: "This could not be loaded" })}
        isPage={isPage}
        action={!look && <Button onClick={() => void onRetry()}>Try again</Button>}
      >
        {error.message}
      </EmptyState>
    </div>
  );
}

type Loadable<Data> = { data: Data | undefined; error: Failure | null; refetch: () => unknown };

type LoadedProps<Data> = { query: Loadable<Data>; isPage?: boolean; children: (data: Data) => ReactNode };

/** Shows a query's data, or that it is loading, or why it failed. Data that was loaded stays while a refresh fails. */
export function Loaded<Data>({ query, isPage, children }: LoadedProps<Data>): ReactNode {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <ErrorState error={query.error} onRetry={query.refetch} isPage={isPage} /> : <Loading />;
}
