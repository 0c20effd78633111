import { z } from "zod";
import { pageSchema, time, wholeNumber } from "./common";
import { endpoint } from "./endpoint";
import { eventFilters } from "./event-filters";

const resource = z.looseObject({ id: z.string(), typeURI: z.string(), name: z.string(), host: z.string().optional() });

/** Loose, because an event is served as it was signed: a field that this release does not know must stay. */
export const auditEvent = z.looseObject({
  id: z.string(),
  typeURI: z.string(),
  schemaVersion: z.int(),
  keyId: z.string(),
  sequence: z.int(),
  eventTime: z.string(),
  createdAt: z.string(),
  eventName: z.string(),
  eventType: z.string(),
  action: z.string(),
  outcome: z.string(),
  initiator: resource,
  target: resource,
  observer: resource,
  reason: z.looseObject({ reasonCode: z.string(), reasonType: z.string(), message: z.string() }).optional(),
  attachments: z.array(z.looseObject({ name: z.string(), contentType: z.string(), content: z.string() })),
  tags: z.array(z.string()),
  requestMethod: z.string().optional(),
  requestPath: z.string().optional(),
  requestIP: z.string().optional(),
  userAgent: z.string().optional(),
  duration: z.number().optional(),
  signature: z.string().optional(),
});
export type AuditEvent = z.infer<typeof auditEvent>;

export const EXPORT_FORMATS = ["json", "jsonl", "syslog", "csv"] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const pagedFilters = eventFilters.safeExtend({
  page: wholeNumber(1, 1e12).default(1),
  limit: wholeNumber(1, 1000).default(100),
  cursor: z.string().max(2000).optional(),
});
export type EventQuery = z.infer<typeof pagedFilters>;

const exportQuery = eventFilters.safeExtend({ format: z.enum(EXPORT_FORMATS).default("json") });
const verdict = z.object({ valid: z.boolean(), algorithm: z.string(), key_id: z.string() });
const names = z.array(z.string());
const filterValues = z.object({
  actions: names,
  outcomes: names,
  event_types: names,
  event_names: names,
  initiator_types: names,
  initiator_ids: names,
  initiators: z.array(z.object({ id: z.string(), name: z.string() })),
  target_types: names,
  request_methods: names,
  request_ips: names,
  tags: names,
});

const compatible = { method: "GET", permission: "audit.api", errors: "audit-logs" } as const;

export const listAuditLogs = endpoint({
  ...compatible,
  path: "/api/audit-logs",
  summary: "Query the audit events",
  refusals: ["not_found"],
  query: pagedFilters,
  response: z.object({
    audit_logs: z.array(auditEvent),
    total: z.int(),
    page: z.int(),
    limit: z.int(),
    total_pages: z.int(),
    has_more: z.boolean(),
    next_cursor: z.string().optional(),
  }),
});

export const getAuditLog = endpoint({
  ...compatible,
  path: "/api/audit-logs/{id}",
  summary: "One audit event",
  response: z.object({ audit_log: auditEvent }),
});

export const verifyAuditLog = endpoint({
  ...compatible,
  path: "/api/audit-logs/{id}/verify",
  summary: "Whether an event matches its HMAC",
  response: verdict,
});

export const getAuditFilters = endpoint({
  ...compatible,
  path: "/api/audit-logs/filterdata",
  summary: "The values that occur, up to 200 of each kind",
  response: filterValues,
});

export const exportAuditLogs = endpoint({
  ...compatible,
  path: "/api/audit-logs/export",
  summary: "Stream all events that match",
  refusals: ["not_found"],
  query: exportQuery,
  response: "file",
});

const forPeople = { method: "GET", permission: "audit.read" } as const;

const mayEstimate = eventFilters.safeExtend({
  estimate: z.literal("true").optional().describe("A `search` that many events match may be counted from a sample."),
});
const isEstimate = z.boolean().describe("Never true without `estimate`.");

export const listEvents = endpoint({
  ...forPeople,
  path: "/api/v1/events",
  summary: "The audit events, with the filters of /api/audit-logs",
  refusals: ["not_found"],
  query: mayEstimate.safeExtend({ limit: wholeNumber(1, 200).default(50), cursor: z.string().max(2000).optional() }),
  response: pageSchema(auditEvent).extend({ total: z.int(), is_estimate: isEstimate }),
});

export const getEvent = endpoint({
  ...forPeople,
  path: "/api/v1/events/{id}",
  summary: "One audit event, whether it matches its HMAC, and its app's name today",
  response: z.object({ event: auditEvent, verdict, app: z.string().nullable() }),
});

export const getEventFilters = endpoint({
  ...forPeople,
  path: "/api/v1/event-filters",
  summary: getAuditFilters.summary,
  response: filterValues,
});

export const countEvents = endpoint({
  ...forPeople,
  path: "/api/v1/event-counts",
  summary: "How many events match, and how many of them are failures, in equal steps of time",
  refusals: ["not_found"],
  query: mayEstimate,
  response: z.object({
    buckets: z.array(z.object({ start: time, end: time, count: z.int(), failures: z.int() })),
    is_estimate: isEstimate,
  }),
});

export const exportEvents = endpoint({
  ...forPeople,
  path: "/api/v1/event-export",
  summary: "As /api/audit-logs/export, with a CSV in the form that Excel opens",
  refusals: ["not_found"],
  query: exportQuery,
  response: "file",
});
