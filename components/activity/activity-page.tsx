"use client";

import { endOfDay, format, isValid, max, min, parseISO, startOfDay, subDays } from "date-fns";
import { Clock, ScrollText } from "lucide-react";
import { parseAsString, useQueryStates } from "nuqs";
import { useId, type ReactNode } from "react";
import { AppSelect } from "@/components/apps/app-select";
import { Button, ButtonLink } from "@/components/ui/button";
import { bindText, toOptions, SelectField, TextField } from "@/components/ui/field";
import { PageHeader } from "@/components/ui/page-header";
import { ListCard } from "@/components/ui/paged-list";
import { EmptyState } from "@/components/ui/states";
import { useDebounced, useNow } from "@/lib/client/hooks";
import { REFRESH_MS, useList, useRead } from "@/lib/client/queries";
import { listActivity, listActors } from "@/lib/contracts/activity";
import { ACTIVITY_STATUSES } from "@/lib/domain/requests";
import { ActivityChart } from "./activity-chart";
import { ActivityRow } from "./activity-row";
import { AuditTabs } from "./audit-tabs";
import { ReportButton } from "./report-button";

const FILTERS = {
  stream: parseAsString,
  status: parseAsString,
  app: parseAsString,
  actor: parseAsString,
  field: parseAsString,
  from: parseAsString,
  to: parseAsString,
};
const STREAMS = [
  { value: "", label: "Both streams" },
  { value: "config", label: "Config history" },
  { value: "change_request", label: "Change requests" },
];
const STATUSES = [{ value: "", label: "Any status" }, ...toOptions(ACTIVITY_STATUSES)];
const CHART_DAYS = { usual: 30, most: 120 };

function ActorField(binding: object): ReactNode {
  const id = useId();
  const actors = useRead(listActors, {}).data?.items ?? [];
  return (
    <>
      <TextField label="Actor" type="search" placeholder="Name or email" maxLength={254} list={id} {...binding} />
      <datalist id={id}>
        {actors.map(({ id: actorId, name, email }) => (
          <option key={actorId} value={email ?? name} label={email ? name : undefined} />
        ))}
      </datalist>
    </>
  );
}

/** A date in the viewer's zone. A year that is still being typed is no date yet. */
function localDay(text: string | null): Date | undefined {
  const day = text ? parseISO(text) : undefined;
  return day && isValid(day) && day.getFullYear() >= 2000 && day.getFullYear() < 3000 ? day : undefined;
}

export function ActivityPage(): ReactNode {
  const [filters, setFilters] = useQueryStates(FILTERS);
  const [from, to] = [localDay(filters.from), localDay(filters.to)];
  const reportFilters = {
    app: filters.app,
    path: useDebounced(filters.field, 300),
    actor_contains: useDebounced(filters.actor, 300),
    from: from?.toISOString(),
    to: to && endOfDay(to).toISOString(),
  };
  // A request is listed under the status that it has now, and not under each that it once had.
  const isByRequest = filters.status !== null && filters.status !== "applied";
  // Choosing a stream or a status brings back the steps of a request.
  const isByChange = Boolean(reportFilters.path) && !filters.stream && !filters.status;
  const query = {
    per: isByChange ? "change" : null,
    ...reportFilters,
    stream: filters.stream,
    [isByRequest ? "current_status" : "status"]: filters.status,
  };
  const list = useList(listActivity, { query: { ...query, include: "fields" } }, { refetchInterval: REFRESH_MS });
  const pending = list.query.data?.pages[0]?.pending_count;
  const now = useNow();
  const end = startOfDay(to ?? now);
  // The chart reaches back to a request that has waited long.
  const oldest = (isByRequest && list.items.at(-1)?.created_at) || end;
  const usualStart = min([subDays(end, CHART_DAYS.usual - 1), startOfDay(oldest)]);
  const start = min([end, max([from ?? usualStart, subDays(end, CHART_DAYS.most - 1)])]);

  const bind = (name: keyof typeof FILTERS): object => bindText(filters[name], (text) => setFilters({ [name]: text }));
  const clear = Object.values(filters).some(Boolean) && (
    <Button onClick={() => void setFilters(null)}>Clear filters</Button>
  );
  const showDays = (first: Date, last: Date): void =>
    void setFilters({ from: format(first, "yyyy-MM-dd"), to: format(last, "yyyy-MM-dd") });

  return (
    <>
      <PageHeader
        title="Audit log · all apps"
        actions={
          <>
            {pending !== undefined && (
              <ButtonLink href="/requests">
                <Clock /> {pending} pending approval
              </ButtonLink>
            )}
            <ReportButton
              filters={reportFilters}
              whyDisabled={
                (isByRequest || filters.stream === "change_request") &&
                "The report holds versions, and these filters show only requests."
              }
            />
          </>
        }
      >
        {isByChange
          ? "One row for each change to the field. Choose the stream Change requests to see every step."
          : "Every version and every step of every request."}
      </PageHeader>
      <AuditTabs />
      <div
        role="search"
        aria-label="Filters"
        className="grid grid-cols-2 items-end gap-2 md:grid-cols-3 lg:grid-cols-6"
      >
        <div className="col-span-full flex items-end gap-2">
          <TextField
            label="Field"
            type="search"
            isCode
            placeholder="Part of a path, such as rpm"
            maxLength={5000}
            className="flex-1"
            {...bind("field")}
          />
          {clear}
        </div>
        <SelectField label="Stream" options={STREAMS} {...bind("stream")} />
        <SelectField label="Status" options={STATUSES} {...bind("status")} />
        <AppSelect label="App" value={filters.app} onChange={(app) => void setFilters({ app })} />
        <ActorField {...bind("actor")} />
        <TextField label="From" type="date" {...bind("from")} />
        <TextField label="To" type="date" {...bind("to")} />
      </div>
      <ActivityChart query={query} start={start} end={end} isByRequest={isByRequest || isByChange} onDays={showDays} />
      <ListCard
        list={list}
        label="Activity"
        empty={
          <EmptyState
            icon={ScrollText}
            title={clear ? "Nothing matches these filters" : "Nothing has happened yet"}
            action={!clear && <ButtonLink href="/apps">Go to the apps</ButtonLink>}
          >
            {clear ? "Widen the dates, or clear the filters." : "The log starts with the first app."}
          </EmptyState>
        }
      >
        {(item) => (
          <ActivityRow key={item.id} item={item} isByRequest={isByRequest} isFieldSearch={Boolean(query.path)} />
        )}
      </ListCard>
    </>
  );
}
