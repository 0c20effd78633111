"use client";

import { endOfDay, format, isValid, max, min, parseISO, startOfDay, subDays } from "date-fns";
import { Clock, ScrollText } from "lucide-react";
import { parseAsString, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { AppSelect } from "@/components/apps/app-select";
import { OPERATION_TITLES } from "@/components/history/version-parts";
import { StatusBadge } from "@/components/requests/status-badge";
import { Token } from "@/components/ui/badge";
import { Button, ButtonLink } from "@/components/ui/button";
import { bindText, toOptions, SelectField, TextField } from "@/components/ui/field";
import { PageHeader } from "@/components/ui/page-header";
import { ListCard } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { useDebounced, useNow } from "@/lib/client/hooks";
import { REFRESH_MS, useList } from "@/lib/client/queries";
import { actorName } from "@/lib/client/wording";
import { listActivity, type ActivityItem } from "@/lib/contracts/activity";
import { ACTIVITY_STATUSES, type ActivityStatus } from "@/lib/domain/requests";
import { ActivityChart } from "./activity-chart";
import { AuditTabs } from "./audit-tabs";

const FILTERS = {
  stream: parseAsString,
  status: parseAsString,
  app: parseAsString,
  actor: parseAsString,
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
const ACTIONS: Record<ActivityStatus, string> = {
  applied: "saved by",
  pending: "request submitted by",
  approved: "request approved by",
  rejected: "request rejected by",
  failed: "request failed on approval by",
  stale: "request found stale by",
  withdrawn: "request withdrawn by",
};

function ActivityRow({ item }: { item: ActivityItem }): ReactNode {
  // An item says what happened then: a request that was submitted may be long decided.
  const isVersion = item.stream === "config";
  return (
    <Row
      title={item.summary ?? OPERATION_TITLES[item.operation]}
      href={isVersion ? `/apps/${item.app}/versions/${item.version}` : `/requests/${item.change_request_id}`}
      badges={<StatusBadge status={item.status} label={item.status === "pending" ? "Submitted" : undefined} />}
      detail={
        <>
          <span className="font-medium">{item.app}</span> · {isVersion && `v${item.version}`} {ACTIONS[item.status]}{" "}
          {actorName(item.actor)}
        </>
      }
      trail={
        <>
          <Token>{item.operation}</Token>
          <span className="text-xs text-muted sm:w-24 sm:text-right">
            <Time iso={item.created_at} />
          </span>
        </>
      }
    />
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
  const query = {
    ...filters,
    actor: useDebounced(filters.actor, 300),
    from: from?.toISOString(),
    to: to && endOfDay(to).toISOString(),
  };
  const list = useList(listActivity, { query }, { refetchInterval: REFRESH_MS });
  const pending = list.query.data?.pages[0]?.pending_count;
  const now = useNow();
  const end = startOfDay(to ?? now);
  const start = min([end, max([from ?? subDays(end, CHART_DAYS.usual - 1), subDays(end, CHART_DAYS.most - 1)])]);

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
          pending !== undefined && (
            <ButtonLink href="/requests">
              <Clock /> {pending} pending approval
            </ButtonLink>
          )
        }
      >
        Every version and every step of every request.
      </PageHeader>
      <AuditTabs />
      <div
        role="search"
        aria-label="Filters"
        className="grid grid-cols-2 items-end gap-2 md:grid-cols-3 lg:auto-cols-auto lg:grid-flow-col lg:grid-cols-6"
      >
        <SelectField label="Stream" options={STREAMS} {...bind("stream")} />
        <SelectField label="Status" options={STATUSES} {...bind("status")} />
        <AppSelect label="App" value={filters.app} onChange={(app) => void setFilters({ app })} />
        <TextField label="Actor" type="search" placeholder="Email address" {...bind("actor")} />
        <TextField label="From" type="date" {...bind("from")} />
        <TextField label="To" type="date" {...bind("to")} />
        {clear}
      </div>
      <ActivityChart query={query} start={start} end={end} onDays={showDays} />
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
        {(item) => <ActivityRow key={item.id} item={item} />}
      </ListCard>
    </>
  );
}
