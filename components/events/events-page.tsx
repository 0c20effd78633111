"use client";

import { Download, ScrollText } from "lucide-react";
import { createSerializer, parseAsString, useQueryState, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { AuditTabs } from "@/components/activity/audit-tabs";
import { AppSelect } from "@/components/apps/app-select";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { DialogButton } from "@/components/ui/dialog-button";
import { ExportDialog } from "@/components/ui/export-dialog";
import { bindText, toOptions, SelectField, TextField, type Option } from "@/components/ui/field";
import { Histogram } from "@/components/ui/histogram";
import { PageHeader } from "@/components/ui/page-header";
import { ListCard } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { ExactTime } from "@/components/ui/time";
import { TimeField } from "@/components/ui/time-field";
import { send } from "@/lib/client/api";
import { useDebounced } from "@/lib/client/hooks";
import { useList, useRead } from "@/lib/client/queries";
import { plural, sentenceCase } from "@/lib/client/wording";
import { countEvents, exportEvents, getEventFilters, listEvents, type AuditEvent } from "@/lib/contracts/events";
import { OUTCOMES } from "@/lib/domain/cadf";
import { findReason } from "@/lib/domain/event-reason";
import { EventPanel } from "./event-panel";
import { eventTitle, OutcomeBadge } from "./event-words";

const FILTERS = {
  search: parseAsString,
  event_name: parseAsString,
  outcome: parseAsString,
  initiator_id: parseAsString,
  app: parseAsString,
  start_date: parseAsString,
  end_date: parseAsString,
};
const buildEventsUrl = createSerializer({ ...FILTERS, event: parseAsString });
const FORMATS = [
  { value: "csv", label: "CSV, for Excel" },
  { value: "jsonl", label: "JSON Lines" },
  { value: "json", label: "JSON" },
  { value: "syslog", label: "Syslog (RFC 5424)" },
];

function EventRow({ event, href }: { event: AuditEvent; href: string }): ReactNode {
  const reason = findReason(event);
  return (
    <Row
      title={eventTitle(event.eventName)}
      href={href}
      keepsScroll
      badges={
        <>
          <span className="min-w-0 text-muted">{event.target.name}</span> <OutcomeBadge outcome={event.outcome} />
        </>
      }
      detail={[event.initiator.name, event.requestIP && `from ${event.requestIP}`, reason && `· ${reason}`]
        .filter(Boolean)
        .join(" ")}
      trail={
        <span className="flex gap-4 text-xs text-muted">
          <code>#{event.sequence}</code>
          <ExactTime iso={event.eventTime} />
        </span>
      }
    />
  );
}

export function EventsPage(): ReactNode {
  const [filters, setFilters] = useQueryStates(FILTERS);
  const [openId, setOpenId] = useQueryState("event");
  const query = { ...filters, search: useDebounced(filters.search, 300) };
  const quickly = { query: { ...query, estimate: "true" } } as const;
  const list = useList(listEvents, quickly);
  const counts = useRead(countEvents, quickly, { keepsPrevious: true }).data;
  const values = useRead(getEventFilters, {}).data;
  const { total, is_estimate: isEstimate } = list.query.data?.pages[0] ?? {};
  const amount = isEstimate ? `about ${plural(Number(total?.toPrecision(2)), "event")}` : plural(total ?? 0, "event");

  const select = (name: keyof typeof FILTERS, label: string, blank: string, options: Option[] = []): ReactNode => (
    <SelectField
      label={label}
      options={[{ value: "", label: blank }, ...options]}
      {...bindText(filters[name], (text) => setFilters({ [name]: text }))}
    />
  );
  const actions = (
    <>
      {Object.values(filters).some(Boolean) && (
        <Button variant="quiet" onClick={() => void setFilters(null)}>
          Clear filters
        </Button>
      )}
      <DialogButton
        whyDisabled={total === 0 && "No event matches."}
        dialog={(close) => (
          <ExportDialog
            title={`Export ${amount}`}
            description="All that match the filters. The export is itself recorded."
            formats={FORMATS}
            start={(signal, format) => send(exportEvents, { query: { ...query, format } }, { signal })}
            onClose={close}
          />
        )}
      >
        <Download /> Export…
      </DialogButton>
    </>
  );

  return (
    <>
      <PageHeader title="Audit events">Everything that anyone did or was refused, as it was signed.</PageHeader>
      <AuditTabs />
      <div role="search" aria-label="Filters" className="grid grid-cols-2 items-end gap-2 lg:grid-cols-4">
        <TextField
          label="Search"
          type="search"
          maxLength={500}
          placeholder="A name, path, address, message or hash"
          className="col-span-2"
          {...bindText(filters.search, (text) => setFilters({ search: text }))}
        />
        <TimeField
          label="From"
          value={filters.start_date}
          onChange={(start) => void setFilters({ start_date: start })}
        />
        <TimeField label="To" value={filters.end_date} onChange={(end) => void setFilters({ end_date: end })} />
        {select(
          "event_name",
          "Event",
          "Any event",
          values?.event_names.map((value) => ({ value, label: eventTitle(value) })),
        )}
        {select("outcome", "Outcome", "Any outcome", toOptions(OUTCOMES))}
        {select(
          "initiator_id",
          "Who",
          "Anyone",
          values?.initiators.map(({ id, name }) => ({ value: id, label: name })),
        )}
        <AppSelect label="App" value={filters.app} onChange={(app) => void setFilters({ app })} />
      </div>
      <Card
        title={total === undefined ? "Events" : sentenceCase(amount)}
        description={
          (isEstimate === true || counts?.is_estimate) &&
          "Estimated from a sample, because so many events match. The list and an export have them all."
        }
        actions={actions}
      >
        <Histogram
          buckets={counts?.buckets}
          noun="event"
          onBrush={(start, end) => void setFilters({ start_date: start, end_date: end }, { history: "push" })}
        />
      </Card>
      <ListCard
        list={list}
        label="Events"
        empty={
          <EmptyState icon={ScrollText} title="No event matches">
            Widen the time, or clear the filters.
          </EmptyState>
        }
      >
        {(event) => <EventRow key={event.id} event={event} href={buildEventsUrl({ ...filters, event: event.id })} />}
      </ListCard>
      {openId && <EventPanel id={openId} onClose={() => void setOpenId(null)} />}
    </>
  );
}
