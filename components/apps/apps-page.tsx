"use client";

import { Boxes, FileUp, GitPullRequest, Plus, SearchX, X } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { parseAsString, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { FileButton, FileDrop, type ConfigFile } from "@/components/editor/file-input";
import { GatewaySummary } from "@/components/gateways/gateway-badge";
import { useCan } from "@/components/shell/viewer";
import { Badge } from "@/components/ui/badge";
import { Button, ButtonLink } from "@/components/ui/button";
import { bindText, toOptions, SelectField, TextField } from "@/components/ui/field";
import { PageHeader } from "@/components/ui/page-header";
import { ListCard } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { useDebounced } from "@/lib/client/hooks";
import { REFRESH_MS, useList } from "@/lib/client/queries";
import { actorName } from "@/lib/client/wording";
import { listApps, type App } from "@/lib/contracts/apps";
import { LIFECYCLE_STATUSES } from "@/lib/domain/lifecycle";
import { AppBadges, TroubleBadges } from "./app-badges";
import { handOver } from "./dropped-file";

const FILTERS = { search: parseAsString, tag: parseAsString, status: parseAsString };
const STATUSES = [{ value: "", label: "Any status" }, ...toOptions([...LIFECYCLE_STATUSES, "expired"])];

function AppRow({ app, onTag }: { app: App; onTag: (tag: string) => void }): ReactNode {
  const { name, last_change: lastChange } = app;
  const tags = app.tags.map((tag) => (
    <button
      key={tag}
      type="button"
      onClick={() => onTag(tag)}
      aria-label={`Filter by tag ${tag}`}
      className="relative min-h-6 text-xs text-muted hover:text-accent"
    >
      #{tag}
    </button>
  ));
  const trail = (
    <>
      {app.pending_requests > 0 && (
        <Link href={`/requests?app=${name}`} prefetch={false} className="flex min-h-6 items-center sm:mr-3">
          <Badge tone="accent" icon={GitPullRequest}>
            {app.pending_requests} pending
          </Badge>
        </Link>
      )}
      {lastChange ? (
        <Link
          href={`/apps/${name}/audit-log`}
          prefetch={false}
          className="group flex min-h-6 items-center gap-2 text-xs text-muted sm:w-72"
        >
          <code className="w-9 shrink-0 font-medium text-accent group-hover:underline">v{app.live_version}</code>
          <span className="truncate">
            <Time iso={lastChange.created_at} /> by {actorName(lastChange.actor)}
          </span>
        </Link>
      ) : (
        <code className="text-xs text-muted">v{app.live_version}</code>
      )}
    </>
  );
  return (
    <Row
      title={name}
      href={`/apps/${name}`}
      badges={
        <>
          <AppBadges app={app} />
          <TroubleBadges troubles={app} subject={`v${app.live_version}`} />
          {tags}
        </>
      }
      detail={
        (app.description ?? app.gateway_count > 0) && (
          <>
            {app.description}
            <GatewaySummary app={app} />
          </>
        )
      }
      trail={trail}
    />
  );
}

function NoApps({ onFile }: { onFile: (file: ConfigFile) => void }): ReactNode {
  const [isAdmin, seesAll] = [useCan("administer"), useCan("history.read")];
  if (!isAdmin) {
    return (
      <EmptyState icon={Boxes} title={seesAll ? "No apps yet" : "No apps are shared with you yet"}>
        {seesAll
          ? "An admin can add the first one by importing a gateway's config file."
          : "Ask an admin to give you access to the apps that you work on."}
      </EmptyState>
    );
  }
  const actions = (
    <>
      <FileButton label="Choose a file" variant="primary" onFile={onFile} />
      <ButtonLink href="/new-app?from=form">Start from a form</ButtonLink>
    </>
  );
  return (
    <EmptyState icon={FileUp} title="Drop your gateway's config file here" action={actions}>
      LiteLLM, Bifrost, Portkey, agentgateway, or any YAML or JSON. You will see which values get sealed before anything
      is saved.
    </EmptyState>
  );
}

export function AppsPage(): ReactNode {
  const router = useRouter();
  const isAdmin = useCan("administer");
  const [filters, setFilters] = useQueryStates(FILTERS);
  const list = useList(
    listApps,
    { query: { ...filters, search: useDebounced(filters.search, 200) } },
    { refetchInterval: REFRESH_MS },
  );

  function importFile(file: ConfigFile): void {
    handOver(file);
    router.push("/new-app");
  }
  const noMatch = (
    <EmptyState
      icon={SearchX}
      title="No app matches"
      action={<Button onClick={() => void setFilters(null)}>Clear the filters</Button>}
    />
  );

  return (
    <>
      <PageHeader
        title="Apps"
        actions={
          isAdmin && (
            <ButtonLink variant="primary" href="/new-app">
              <Plus /> New app
            </ButtonLink>
          )
        }
      />
      {isAdmin && <FileDrop onFile={importFile} />}
      <div className="flex flex-wrap gap-2">
        <TextField
          label="Search apps"
          isLabelHidden
          type="search"
          maxLength={100}
          placeholder="Search by name, description or tag"
          className="flex-1 basis-48 sm:max-w-xs"
          {...bindText(filters.search, (text) => setFilters({ search: text }))}
        />
        <SelectField
          label="Status"
          isLabelHidden
          options={STATUSES}
          {...bindText(filters.status, (text) => setFilters({ status: text }))}
        />
        {filters.tag && (
          <Button aria-label={`Stop filtering by ${filters.tag}`} onClick={() => void setFilters({ tag: null })}>
            #{filters.tag} <X />
          </Button>
        )}
      </div>
      <ListCard
        list={list}
        label="Apps"
        empty={Object.values(filters).some(Boolean) ? noMatch : <NoApps onFile={importFile} />}
      >
        {(app) => <AppRow key={app.name} app={app} onTag={(tag) => void setFilters({ tag })} />}
      </ListCard>
    </>
  );
}
