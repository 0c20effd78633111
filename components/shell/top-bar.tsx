"use client";

import Link from "next/link";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { Bell } from "@/components/notifications/bell";
import { Callout } from "@/components/ui/callout";
import { Tabs } from "@/components/ui/tabs";
import { REFRESH_MS, useRead } from "@/lib/client/queries";
import { countRequests } from "@/lib/contracts/change-requests";
import type { Permission } from "@/lib/domain/access/permissions";
import { CommandPalette } from "./command-palette";
import { Logo } from "./logo";
import { UserMenu } from "./user-menu";
import { useCan, useViewer } from "./viewer";

export const PAGE_WIDTH = "mx-auto w-full max-w-7xl px-4 sm:px-6";

/** Signing in happens in another tab, so that edits on this page are not lost. */
function SessionEnded(): ReactNode {
  return (
    <div className={`${PAGE_WIDTH} py-3`}>
      <Callout tone="warn" title="Your session has ended">
        <p>
          <a href="/sign-in" target="_blank" className="link">
            Sign in again in a new tab
          </a>
          , and then carry on here.
        </p>
      </Callout>
    </div>
  );
}

export function TopBar(): ReactNode {
  const path = usePathname();
  const { tenant, permissions } = useViewer();
  const counts = useRead(countRequests, {}, { refetchInterval: REFRESH_MS });
  const places: { label: string; href: string; permission: Permission; count?: number }[] = [
    { label: "Apps", href: "/apps", permission: "apps.read" },
    {
      label: useCan("requests.read_all") ? "Requests" : "My requests",
      href: "/requests",
      permission: "requests.read",
      count: counts.data?.pending,
    },
    { label: "Audit log", href: "/audit-log", permission: "audit.read" },
    { label: "Request logs", href: "/logs", permission: "logs.read" },
    { label: "Admin", href: "/admin", permission: "administer" },
  ];
  const tabs = places
    .filter(({ permission }) => permissions.includes(permission))
    .map((place) => ({ ...place, isCurrent: (path === "/new-app" ? "/apps" : path).startsWith(place.href) }));

  return (
    <header className="border-b bg-surface">
      <a href="#main" className="link sr-only focus:not-sr-only">
        Skip to the content
      </a>
      <div className={`${PAGE_WIDTH} flex flex-wrap items-center gap-x-8`}>
        <div className="flex h-12 min-w-0 items-center gap-3">
          <Link href="/" prefetch={false}>
            <Logo />
          </Link>
          <span className="hidden max-w-44 truncate border-l pl-3 text-muted lg:block">{tenant}</span>
        </div>
        <Tabs label="Main" tabs={tabs} className="order-last w-full md:order-none md:h-12 md:w-auto" />
        <div className="ml-auto flex min-w-0 flex-1 items-center justify-end gap-1">
          <CommandPalette />
          <Bell />
          <UserMenu />
        </div>
      </div>
      {counts.error?.code === "unauthorized" && <SessionEnded />}
    </header>
  );
}
