"use client";

import { Columns2 } from "lucide-react";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { TextDiff } from "@/components/diff/text-diff";
import { Callout } from "@/components/ui/callout";
import { EmptyState, Loaded } from "@/components/ui/states";
import { useRead } from "@/lib/client/queries";
import { getApp, type App } from "@/lib/contracts/apps";
import { getConfig } from "@/lib/contracts/configs";
import { blindMarkers } from "@/lib/domain/document/markers";
import { AppChoice } from "./app-choice";
import { PromoteButton } from "./promotion-note";

function Comparison({ app, other }: { app: App; other: string }): ReactNode {
  const own = useRead(getConfig, { params: { app: app.name } });
  const theirs = useRead(getConfig, { params: { app: other } });
  const query = {
    data: own.data && theirs.data && { own: own.data, theirs: theirs.data },
    error: own.error ?? theirs.error,
    refetch: () => Promise.all([own.refetch(), theirs.refetch()]),
  };
  return (
    <Loaded query={query}>
      {(configs) => {
        const before = { label: `${other} v${configs.theirs.version}`, text: blindMarkers(configs.theirs.content) };
        const after = { label: `${app.name} v${configs.own.version}`, text: blindMarkers(configs.own.content) };
        return (
          <>
            <p className="text-xs text-muted">
              Secrets are not compared: they look alike whether or not they are equal.
            </p>
            {before.text === after.text ? (
              <Callout title="Apart from their secrets, the two files are the same" />
            ) : (
              <TextDiff before={before} after={after} />
            )}
          </>
        );
      }}
    </Loaded>
  );
}

export function CompareAppsPage(): ReactNode {
  const app = useApp();
  const [chosen, choose] = useQueryState("with");
  const other = chosen ?? app.promotes_to;
  const otherApp = useRead(getApp, { params: { app: other ?? "" } }, { enabled: other !== null }).data;
  return (
    <>
      <div className="flex flex-wrap items-center gap-2">
        <h2 className="mr-2 text-base font-semibold">Compare with</h2>
        <AppChoice
          label="The other app"
          isLabelHidden
          besides={app}
          emptyLabel="Choose an app"
          value={other}
          onChange={(name) => void choose(name)}
        />
        {otherApp?.format === app.format && otherApp.name !== app.name && (
          <PromoteButton app={app} to={otherApp.name} />
        )}
      </div>
      {other ? (
        <Comparison app={app} other={other} />
      ) : (
        <EmptyState icon={Columns2} title="Choose another app">
          Its live config is shown beside this one. If the two have the same format, you can promote changes to it.
        </EmptyState>
      )}
    </>
  );
}
