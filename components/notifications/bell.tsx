"use client";

import { Bell as BellIcon } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { Menu, MenuItem } from "@/components/ui/menu";
import { Time } from "@/components/ui/time";
import { REFRESH_MS, useRead, useWrite } from "@/lib/client/queries";
import { listNotifications, updateNotifications } from "@/lib/contracts/notifications";

export function Bell(): ReactNode {
  const { items = [], unread = 0 } =
    useRead(listNotifications, { query: { limit: 20 } }, { refetchInterval: REFRESH_MS }).data ?? {};
  const update = useWrite(updateNotifications);
  const trigger = (
    <button
      type="button"
      aria-label={unread > 0 ? `Notifications, ${unread} unread` : "Notifications"}
      className="relative grid size-8 shrink-0 place-items-center rounded-md text-muted hover:bg-sunken"
    >
      <BellIcon className="size-4" />
      {unread > 0 && (
        <span className="absolute top-1.5 right-1.5 size-2 rounded-full bg-accent-fill ring-2 ring-surface" />
      )}
    </button>
  );
  return (
    <Menu trigger={trigger} isWide onClose={() => unread > 0 && update.mutate({ body: { read: true } })}>
      {items.length === 0 && (
        <MenuItem>Nothing yet. New requests, comments, decisions, rollbacks, drift and failures show here.</MenuItem>
      )}
      {items.map(({ id, text, path, read, created_at: time }) => (
        <MenuItem key={id} asChild>
          <Link href={path} prefetch={false}>
            <span className="min-w-0 flex-1 py-1.5 wrap-anywhere">
              {text}
              <span className="block text-xs text-muted">
                <Time iso={time} />
              </span>
            </span>
            {!read && <span role="img" aria-label="Unread" className="size-2 shrink-0 rounded-full bg-accent-fill" />}
          </Link>
        </MenuItem>
      ))}
    </Menu>
  );
}
