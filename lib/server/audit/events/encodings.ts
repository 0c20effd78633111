import type { AuditEvent, ExportFormat } from "@/lib/contracts/events";
import { asciiJson } from "@/lib/domain/ascii";
import { csvLine, escapeFormula } from "@/lib/domain/csv";
import { findReason } from "@/lib/domain/event-reason";
import { parseEvent, type EventRow } from "./event-rows";

export type Encoding = {
  type: string;
  extension: string;
  head?: string;
  between?: string;
  tail?: string;
  encode: (row: EventRow) => string;
};

/** The stored bytes with the signature put in, which spares parsing them. */
function toJsonLine({ canonical, signature }: EventRow): string {
  return `${canonical.slice(0, -1)},"signature":${JSON.stringify(signature)}}`;
}

const LOG_AUDIT_FACILITY = 13;
const SEVERITIES: Record<string, number> = { failure: 4, pending: 5, success: 6 };

/** RFC 5424, with the event's JSON as the message. That has no raw line break, so no user's text can start a line. */
function toSyslogLine(row: EventRow): string {
  const { outcome, eventTime, eventName, sequence } = parseEvent(row);
  const message = asciiJson(toJsonLine(row));
  return `<${LOG_AUDIT_FACILITY * 8 + (SEVERITIES[outcome] ?? 6)}>1 ${eventTime} - gatebook - ${eventName.slice(0, 32)} [meta sequenceId="${sequence}"] ${message}\n`;
}

const CSV_COLUMNS: Record<string, (event: AuditEvent) => string | number | undefined> = {
  sequence: (event) => event.sequence,
  id: (event) => event.id,
  event_time: (event) => event.eventTime,
  event_name: (event) => event.eventName,
  event_type: (event) => event.eventType,
  action: (event) => event.action,
  outcome: (event) => event.outcome,
  initiator_type: (event) => event.initiator.typeURI,
  initiator_id: (event) => event.initiator.id,
  initiator_name: (event) => event.initiator.name,
  target_type: (event) => event.target.typeURI,
  target_id: (event) => event.target.id,
  target_name: (event) => event.target.name,
  reason: findReason,
  request_method: (event) => event.requestMethod,
  request_path: (event) => event.requestPath,
  request_ip: (event) => event.requestIP,
  user_agent: (event) => event.userAgent,
  tags: (event) => event.tags.join(" "),
  details: (event) => event.attachments[0]?.content,
  signature: (event) => event.signature,
};

/** Excel reads a CSV as UTF-8 only if it starts with a byte-order mark, which would trip a script. */
function csv(isForExcel: boolean): Encoding {
  const end = isForExcel ? "\r\n" : "\n";
  return {
    type: "text/csv; charset=utf-8",
    extension: "csv",
    head: (isForExcel ? "\uFEFF" : "") + csvLine(Object.keys(CSV_COLUMNS), end),
    encode(row) {
      const event = parseEvent(row);
      return csvLine(
        Object.values(CSV_COLUMNS).map((cell) => escapeFormula(String(cell(event) ?? ""))),
        end,
      );
    },
  };
}

export function encodingFor(format: ExportFormat, isForExcel: boolean): Encoding {
  const encodings: Record<ExportFormat, Encoding> = {
    json: {
      type: "application/json",
      extension: "json",
      head: "[\n",
      between: ",\n",
      tail: "\n]\n",
      encode: toJsonLine,
    },
    jsonl: { type: "application/x-ndjson", extension: "jsonl", encode: (row) => `${toJsonLine(row)}\n` },
    syslog: { type: "text/plain; charset=utf-8", extension: "log", encode: toSyslogLine },
    csv: csv(isForExcel),
  };
  return encodings[format];
}
