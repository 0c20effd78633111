"use client";

import { isValid, startOfMinute, subDays } from "date-fns";
import { Download, Radio } from "lucide-react";
import { createSerializer, parseAsJson, parseAsString, useQueryState, useQueryStates } from "nuqs";
import { useState, type ReactNode } from "react";
import { AppSelect } from "@/components/apps/app-select";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { DialogButton } from "@/components/ui/dialog-button";
import { ExportDialog } from "@/components/ui/export-dialog";
import { bindText, SelectField } from "@/components/ui/field";
import { Histogram } from "@/components/ui/histogram";
import { PageHeader } from "@/components/ui/page-header";
import { ListCard } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { exactTime, ExactTime } from "@/components/ui/time";
import { TimeField } from "@/components/ui/time-field";
import { send } from "@/lib/client/api";
import { useDebounced } from "@/lib/client/hooks";
import { useList, useRead } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import { downloadLogs, findLogs, getTraffic, type LogSummary } from "@/lib/contracts/logs";
import { conditionRows, problemWith, encodeConditions } from "./conditions";
import { dollars, seconds } from "./figures";
import { FilterBuilder } from "./filter-builder";
import { LogPanel } from "./log-panel";

const FILTERS = {
  app: parseAsString,
  environment: parseAsString,
  from: parseAsString,
  to: parseAsString,
  where: parseAsJson(conditionRows),
};
export const logsAddress = createSerializer({ ...FILTERS, entry: parseAsString });

const ENVIRONMENTS = [
  { value: "", label: "Both" },
  { value: "prod", label: "Production" },
  { value: "test", label: "Test" },
];
const LONG_PERIOD_DAYS = 30;
const FORMATS = [
  { value: "table", label: "This list, as CSV for a spreadsheet" },
  { value: "csv", label: "Ledger CSV: allowed or blocked, with Merkle roots (newest 100,000)" },
  { value: "jsonl", label: "JSON Lines: whole records, with prompts and answers" },
];

function LogRow({ log, href }: { log: LogSummary; href: string }): ReactNode {
  const { blocked, status, latency, cost, total_request_tokens: tokens, config_version: version } = log;
  return (
    <Row
      title={log.model ?? log.unique_id}
      href={href}
      keepsScroll
      badges={
        blocked ? (
          <Badge tone="warn">Blocked</Badge>
        ) : (
          status === "failed" && <Badge tone="bad">Failed {log.status_code}</Badge>
        )
      }
      detail={[log.app + (version ? ` v${version}` : ""), log.error_message].filter(Boolean).join(" · ")}
      trail={
        <span className="flex flex-wrap gap-x-4 text-xs text-muted tabular-nums sm:text-right sm:[&>span]:w-20">
          <span>{tokens !== null && plural(tokens, "token")}</span>
          <span>{latency !== null && seconds(latency)}</span>
          <span>{cost !== null && dollars(cost)}</span>
          <ExactTime iso={log.timestamp} />
        </span>
      }
    />
  );
}

export function LogsPage(): ReactNode {
  const [filters, setFilters] = useQueryStates(FILTERS);
  const [entry, setEntry] = useQueryState("entry");
  const [openedAt] = useState(() => startOfMinute(Date.now()));
  const end = filters.to !== null && isValid(new Date(filters.to)) ? filters.to : openedAt;
  // The chart, the list and the download all have this one period.
  const from = filters.from ?? subDays(end, 1).toISOString();
  const query = { ...filters, from, where: useDebounced(encodeConditions(filters.where ?? []), 300) };
  const list = useList(findLogs, { query });
  const traffic = useRead(getTraffic, { query }, { keepsPrevious: true });
  const buckets = traffic.data?.buckets;
  const isFiltered = Object.values(filters).some(Boolean);
  const total = buckets?.reduce((sum, { requests }) => sum + requests, 0) ?? 0;
  const actions = (
    <>
      {isFiltered && (
        <Button variant="quiet" onClick={() => void setFilters(null)}>
          Clear filters
        </Button>
      )}
      <DialogButton
        whyDisabled={
          filters.where?.some(problemWith)
            ? "Correct the conditions first."
            : list.items.length === 0 && "No request matches."
        }
        dialog={(close) => (
          <ExportDialog
            title="Export request logs"
            description={`The ${plural(total, "request")} that match the filters, from ${exactTime(from)}${filters.to ? ` to ${exactTime(filters.to)}` : " on"}. The export is itself recorded.`}
            formats={FORMATS}
            start={(signal, format) =>
              send(
                downloadLogs,
                { query: { ...query, format, time_zone: Intl.DateTimeFormat().resolvedOptions().timeZone } },
                { signal },
              )
            }
            onClose={close}
          />
        )}
      >
        <Download /> Export…
      </DialogButton>
    </>
  );
  const empty = (
    <EmptyState
      icon={Radio}
      title={isFiltered ? "No request matches" : "No request logs in the last day"}
      action={
        !filters.from && (
          <Button onClick={() => void setFilters({ from: subDays(end, LONG_PERIOD_DAYS).toISOString() })}>
            Look back {LONG_PERIOD_DAYS} days
          </Button>
        )
      }
    >
      {isFiltered
        ? "Widen the time, or clear the filters."
        : "To send logs, give the gateway a logs:write key, and point its logging at /api/v1/logs/litellm, or its OpenTelemetry traces at /v1/traces."}
    </EmptyState>
  );

  return (
    <>
      <PageHeader title="Request logs">What the gateways served, and under which version.</PageHeader>
      <div role="search" aria-label="Filters" className="space-y-3">
        <div className="grid grid-cols-2 gap-2 lg:grid-cols-4">
          <AppSelect label="App" value={filters.app} onChange={(app) => void setFilters({ app })} />
          <SelectField
            label="Environment"
            options={ENVIRONMENTS}
            {...bindText(filters.environment, (text) => setFilters({ environment: text }))}
          />
          <TimeField label="From" value={filters.from} onChange={(time) => void setFilters({ from: time })} />
          <TimeField label="To" value={filters.to} onChange={(to) => void setFilters({ to })} />
        </div>
        <FilterBuilder
          rows={filters.where ?? []}
          onChange={(rows) => void setFilters({ where: rows.length > 0 ? rows : null })}
        />
      </div>
      {!(traffic.isError && list.items.length === 0) && (
        <Card
          title={`${buckets ? plural(total, "request") : "Requests"}${filters.from ? "" : filters.to ? " in the day before" : " in the last day"}`}
          actions={actions}
        >
          <Histogram
            noun="request"
            buckets={buckets?.map((bucket) => ({ ...bucket, count: bucket.requests, failures: bucket.errors }))}
            onBrush={(start, to) => void setFilters({ from: start, to }, { history: "push" })}
          />
        </Card>
      )}
      <ListCard list={list} label="Request logs" empty={empty}>
        {(log) => <LogRow key={log.entry} log={log} href={logsAddress({ ...filters, entry: String(log.entry) })} />}
      </ListCard>
      {entry && <LogPanel entry={entry} onClose={() => void setEntry(null)} />}
    </>
  );
}
