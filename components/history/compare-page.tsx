"use client";

import { ArrowLeftRight } from "lucide-react";
import { parseAsInteger, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { Review } from "@/components/diff/review";
import { IconButton, TextLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { SelectField } from "@/components/ui/field";
import { Loaded } from "@/components/ui/states";
import { useRead } from "@/lib/client/queries";
import { getDiff, getVersion } from "@/lib/contracts/configs";
import { RawSnapshots } from "./raw-snapshots";
import { RollbackButton } from "./rollback-dialog";
import { Byline } from "./version-parts";

function Comparison({ app, from, to }: { app: string; from: number; to: number }): ReactNode {
  const diff = useRead(getDiff, { params: { app }, query: { from, to } }, { staleTime: Infinity });
  const old = useRead(getVersion, { params: { app, version: String(from) } });
  const next = useRead(getVersion, { params: { app, version: String(to) } });
  const query = {
    data: diff.data && old.data && next.data && { ...diff.data, older: old.data, newer: next.data },
    error: diff.error ?? old.error ?? next.error,
    refetch: () => Promise.all([diff.refetch(), old.refetch(), next.refetch()]),
  };
  return (
    <Loaded query={query}>
      {({ changed, findings, risks, changes, older, newer }) => {
        const before = { label: `v${from}`, text: older.content };
        const after = { label: `v${to}`, text: newer.content };
        return (
          <>
            <div className="grid gap-x-4 gap-y-2 text-xs text-muted md:grid-cols-2">
              {[older, newer].map((version, side) => (
                <div key={side} className="flex min-h-7 items-center justify-between gap-3">
                  <p className="min-w-0 leading-5 wrap-anywhere">
                    <code className="font-medium text-ink">v{version.number}</code> <Byline version={version} />
                  </p>
                  <RollbackButton version={version} isCompact />
                </div>
              ))}
            </div>
            {changed ? (
              <Review findings={findings} risks={risks} changes={changes} before={before} after={after} />
            ) : (
              <Callout title="These two versions have the same content" />
            )}
            <RawSnapshots snapshots={[before, after]} />
          </>
        );
      }}
    </Loaded>
  );
}

export function ComparePage(): ReactNode {
  const { name, live_version: live } = useApp();
  const [{ from, to }, setRange] = useQueryStates(
    { from: parseAsInteger.withDefault(Math.max(1, live - 1)), to: parseAsInteger.withDefault(live) },
    // The defaults move with the live version, and a shared link must not.
    { clearOnDefault: false },
  );
  const options = Array.from({ length: live }, (_unused, index) => ({
    value: String(live - index),
    label: `v${live - index}${index === 0 ? " (live)" : ""}`,
  }));
  return (
    <>
      <div className="flex flex-wrap items-center gap-2">
        <h2 className="mr-2 text-base font-semibold">Compare</h2>
        <SelectField
          label="From"
          isLabelHidden
          options={options}
          value={from}
          onChange={({ target }) => void setRange({ from: Number(target.value), to })}
        />
        <IconButton
          icon={ArrowLeftRight}
          size="normal"
          label="Swap the two versions"
          onClick={() => void setRange({ from: to, to: from })}
        />
        <SelectField
          label="To"
          isLabelHidden
          options={options}
          value={to}
          onChange={({ target }) => void setRange({ from, to: Number(target.value) })}
        />
        <span className="ml-auto">
          <TextLink href={`/apps/${name}/compare-apps`}>Compare with another app</TextLink>
        </span>
      </div>
      <Comparison key={`${from} ${to}`} app={name} from={from} to={to} />
    </>
  );
}
