"use client";

import clsx from "clsx";
import { Pencil } from "lucide-react";
import { useRouter } from "next/navigation";
import { useEffect, useRef, useState, type ReactNode } from "react";
import { PAGE_WIDTH } from "@/components/shell/top-bar";
import { Button } from "@/components/ui/button";
import type { App } from "@/lib/contracts/apps";

/** The value of `?form=` that lists the forms. */
export const CHOOSE_FORM = "choose";

export const nameChangeAction = ({ actions }: App): string =>
  actions.edit.allowed ? "Make a change" : "Request a change";

/** With `staysInSight`, it moves into a bar at the top once its own place has scrolled away. */
export function ChangeButton({ app, staysInSight }: { app: App; staysInSight: boolean }): ReactNode {
  const router = useRouter();
  const { edit, request } = app.actions;
  const place = useRef<HTMLDivElement>(null);
  const [isScrolledAway, setScrolledAway] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver((entries) => setScrolledAway(!entries.at(-1)?.isIntersecting));
    if (place.current) observer.observe(place.current);
    return () => observer.disconnect();
  }, []);
  const isPinned = staysInSight && isScrolledAway;
  const button = (
    <Button
      variant="primary"
      whyDisabled={!edit.allowed && request.reason}
      onClick={() => router.push(`/apps/${app.name}?form=${CHOOSE_FORM}`, { scroll: false })}
    >
      <Pencil /> {nameChangeAction(app)}
    </Button>
  );
  return (
    <div ref={place}>
      <div className={isPinned ? "invisible" : undefined}>{button}</div>
      {isPinned && (
        <div data-pinned-bar className="fixed inset-x-0 top-0 z-30 border-b bg-surface">
          <div className={clsx(PAGE_WIDTH, "flex h-12 items-center justify-between gap-4")}>
            <span className="truncate font-semibold">{app.name}</span>
            {button}
          </div>
        </div>
      )}
    </div>
  );
}
