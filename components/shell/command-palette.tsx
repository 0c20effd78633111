"use client";

import { Command } from "cmdk";
import { Search } from "lucide-react";
import { useRouter } from "next/navigation";
import { useEffect, useState, type ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Key } from "@/components/ui/key";
import { useDebounced } from "@/lib/client/hooks";
import { useRead } from "@/lib/client/queries";
import { listApps } from "@/lib/contracts/apps";
import { listRequests } from "@/lib/contracts/change-requests";
import { PAGES } from "./pages";
import { areShortcutsOn, toggleShortcuts } from "./shortcuts";
import { useViewer } from "./viewer";

type Choice = { id: string; label: string; note?: string; choose: () => void };

const SEARCH_DELAY_MS = 120;

function useChoices(typed: string): { groups: [string, Choice[]][]; isSearching: boolean } {
  const router = useRouter();
  const { permissions } = useViewer();
  const search = useDebounced(typed, SEARCH_DELAY_MS);
  const query = { search: search || null, limit: 6 };
  const apps = useRead(listApps, { query }, { keepsPrevious: true });
  const requests = useRead(
    listRequests,
    { query: { ...query, status: search ? null : "pending" } },
    { keepsPrevious: true },
  );
  const isSearching = search !== typed || [apps, requests].some((read) => read.isPending || read.isPlaceholderData);
  const place = (href: string, label: string, note?: string): Choice => ({
    id: href,
    label,
    note,
    choose: () => router.push(href),
  });
  const isNamed = ({ label }: Choice): boolean => label.toLowerCase().includes(typed.toLowerCase());
  // Until the server has answered, Enter must not lead to something that was found for earlier letters.
  const fresh = (found: Choice[] = []): Choice[] => (isSearching ? found.filter(isNamed) : found);
  const pages = PAGES.filter(({ permission }) => permissions.includes(permission)).map(({ href, label }) =>
    place(href, label),
  );
  const setting = {
    id: "shortcuts",
    label: `Switch single-key shortcuts ${areShortcutsOn() ? "off" : "on"}`,
    choose: toggleShortcuts,
  };
  const groups: [string, Choice[]][] = [
    ["Apps", fresh(apps.data?.items.map(({ name, format }) => place(`/apps/${name}`, name, format)))],
    [
      "Requests",
      fresh(
        requests.data?.items.map(({ id, title, app, status }) => place(`/requests/${id}`, title, `${app} · ${status}`)),
      ),
    ],
    ["Pages", pages.filter(isNamed)],
    ["Settings", [setting].filter(isNamed)],
  ];
  return { groups: groups.filter(([, choices]) => choices.length > 0), isSearching };
}

function Palette({ onClose }: { onClose: () => void }): ReactNode {
  const [typed, setTyped] = useState("");
  const [picked, setPicked] = useState("");
  const { groups, isSearching } = useChoices(typed.trim());
  const ids = groups.flatMap(([, choices]) => choices.map(({ id }) => id));
  return (
    <Command.Dialog
      open
      loop
      onOpenChange={onClose}
      label="Jump to"
      shouldFilter={false}
      value={ids.includes(picked) ? picked : (ids[0] ?? "")}
      onValueChange={setPicked}
      overlayClassName="fixed inset-0 z-40 bg-scrim"
      contentClassName="fixed inset-x-3 top-[12vh] z-40 mx-auto max-w-xl overflow-clip rounded-xl border bg-surface shadow-2xl"
    >
      <Command.Input
        value={typed}
        onValueChange={setTyped}
        maxLength={100}
        placeholder="Jump to an app, a request or a page"
        className="h-12 w-full border-b px-4 outline-none placeholder:text-muted"
      />
      {ids.length === 0 && (
        <p className="p-6 text-center text-muted">{isSearching ? "Searching…" : "Nothing has that name."}</p>
      )}
      <Command.List className="max-h-[55vh] overflow-y-auto">
        {groups.map(([heading, choices]) => (
          <Command.Group
            key={heading}
            className="p-1.5"
            heading={<span className="block px-2.5 py-1 text-xs text-muted">{heading}</span>}
          >
            {choices.map(({ id, label, note, choose }) => (
              <Command.Item
                key={id}
                value={id}
                className="flex h-8 cursor-pointer items-center justify-between gap-4 rounded-md px-2.5 aria-selected:bg-accent-soft"
                onSelect={() => {
                  choose();
                  onClose();
                }}
              >
                <span className="truncate">{label}</span>{" "}
                <span className="max-w-1/2 shrink-0 truncate text-xs text-muted">{note}</span>
              </Command.Item>
            ))}
          </Command.Group>
        ))}
      </Command.List>
    </Command.Dialog>
  );
}

export function CommandPalette(): ReactNode {
  const [isOpen, setOpen] = useState(false);
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      if (event.key !== "k" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      setOpen((wasOpen) => !wasOpen);
    }
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, []);
  return (
    <>
      <Button
        variant="quiet"
        size="small"
        aria-label="Jump to…"
        aria-keyshortcuts="Control+K Meta+K"
        onClick={() => setOpen(true)}
      >
        <Search /> <Key name="ctrl k" />
      </Button>
      {isOpen && <Palette onClose={() => setOpen(false)} />}
    </>
  );
}
