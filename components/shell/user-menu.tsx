"use client";

import { BookOpen, ChevronDown, LogOut, Monitor, Moon, Sun, UserRound } from "lucide-react";
import { signOut } from "next-auth/react";
import Link from "next/link";
import type { ReactNode } from "react";
import { Menu, MenuItem, MenuSeparator } from "@/components/ui/menu";
import { sentenceCase } from "@/lib/client/wording";
import { chooseTheme, THEMES } from "./theme";
import { useViewer } from "./viewer";

const THEME_ICONS = { system: <Monitor />, light: <Sun />, dark: <Moon /> };

async function leave(): Promise<void> {
  await signOut({ redirect: false });
  // A full load, so that nothing that this person read stays in memory.
  location.assign("/sign-in");
}

export function UserMenu(): ReactNode {
  const { name, email, role, tenant } = useViewer();
  const trigger = (
    <button type="button" className="flex h-8 min-w-0 items-center gap-2 rounded-md px-1.5 hover:bg-sunken">
      <span
        aria-hidden
        className="grid size-6 shrink-0 place-items-center rounded-full bg-accent-soft text-xs font-semibold text-accent uppercase"
      >
        {Array.from(name)[0]}
      </span>
      <span className="max-w-40 truncate">{name}</span>
      <ChevronDown className="size-3.5 shrink-0 text-muted" />
    </button>
  );
  return (
    <Menu trigger={trigger}>
      <div className="px-2 py-1.5 wrap-anywhere">
        <p className="font-medium">{email}</p>
        <p className="text-xs text-muted">
          {sentenceCase(role)} in {tenant}
        </p>
      </div>
      <MenuSeparator />
      <MenuItem asChild>
        <Link href="/account">
          <UserRound /> Account and tokens
        </Link>
      </MenuItem>
      <MenuItem asChild>
        <Link href="/reference" prefetch={false}>
          <BookOpen /> API reference
        </Link>
      </MenuItem>
      <MenuSeparator />
      {THEMES.map((theme) => (
        <MenuItem key={theme} onSelect={() => chooseTheme(theme)}>
          {THEME_ICONS[theme]} {sentenceCase(theme)} theme
        </MenuItem>
      ))}
      <MenuSeparator />
      <MenuItem onSelect={() => void leave()}>
        <LogOut /> Sign out
      </MenuItem>
    </Menu>
  );
}
