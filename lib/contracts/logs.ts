import { z } from "zod";
import { writtenCondition } from "@/lib/domain/logs/filters";
import { METRICS, TRENDS } from "@/lib/domain/logs/impact";
import { ENVIRONMENTS, type LogRecord } from "@/lib/domain/logs/record";
import { instant, jsonList, openEnum, pageSchema, pageQuery, slug, time } from "./common";
import { endpoint } from "./endpoint";

const logFilters = z.object({
  app: slug.optional(),
  from: instant.optional(),
  to: instant.optional(),
  environment: z.enum(ENVIRONMENTS).optional(),
  where: jsonList(writtenCondition.extend({ field: z.string().min(1).max(200) })),
});
export type LogFilters = z.infer<typeof logFilters>;

const measured = z.number().nullable();

export const logSummary = z.object({
  entry: z.int(),
  app: z.string(),
  timestamp: time,
  unique_id: z.string(),
  model: z.string().nullable(),
  status: z.string(),
  status_code: measured,
  blocked: z.boolean(),
  error_message: z.string().nullable(),
  latency: measured,
  cost: measured,
  total_request_tokens: measured,
  config_version: measured,
});
export type LogSummary = z.infer<typeof logSummary>;

export const trafficBucket = z.object({
  start: time,
  end: time,
  requests: z.int(),
  errors: z.int(),
  blocks: z.int(),
  latency: measured.describe("The mean, in seconds."),
  cost: z.number(),
});
export type TrafficBucket = z.infer<typeof trafficBucket>;

const read = { method: "GET", permission: "logs.read" } as const;

export const findLogs = endpoint({
  ...read,
  path: "/api/v1/logs",
  summary: "Request logs, newest first",
  refusals: ["not_found"],
  query: logFilters.extend({ ...pageQuery.shape, cursor: z.string().max(8000).optional() }),
  response: pageSchema(logSummary),
});

export const getLog = endpoint({
  ...read,
  path: "/api/v1/logs/{entry}",
  summary: "One request, by its number in the ledger",
  hasExactNumbers: true,
  response: z.object({ app: z.string(), record: z.unknown() as z.ZodType<LogRecord> }),
});

export const getTraffic = endpoint({
  ...read,
  path: "/api/v1/traffic",
  summary: "The requests that match in equal steps of time, by default over a day; for one app, with its versions",
  refusals: ["not_found"],
  query: logFilters,
  response: z.object({
    buckets: z.array(trafficBucket),
    versions: z.array(z.object({ number: z.int(), created_at: time })),
  }),
});

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}

export const timeZoneName = z.string().max(100).refine(isTimeZone, "Expected a time zone such as Europe/Paris.");

export const downloadLogs = endpoint({
  ...read,
  path: "/api/v1/log-export",
  summary:
    "The requests that match: whole as NDJSON, as the console's table, or the newest 100,000 as the ledger's CSV",
  refusals: ["not_found"],
  query: logFilters.extend({
    format: z.enum(["jsonl", "csv", "table"]).default("jsonl"),
    time_zone: timeZoneName.optional().describe("For the table's times. The default is UTC."),
  }),
  response: "file",
});

const figure = z.object({ value: measured, sample: z.int() });

export const getImpact = endpoint({
  ...read,
  path: "/api/v1/apps/{app}/versions/{version}/impact",
  summary: "Production traffic under a version, beside that under the version before",
  response: z.object({
    metrics: z.array(z.object({ name: openEnum(METRICS), before: figure, after: figure, trend: openEnum(TRENDS) })),
  }),
});
