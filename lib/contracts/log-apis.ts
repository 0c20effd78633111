// The ways in for request logs, and the three read APIs that follow other products' specs.
import { z } from "zod";
import { writtenCondition } from "@/lib/domain/logs/filters";
import { parseMoment } from "@/lib/domain/logs/moment";
import { literalText, wholeNumber } from "./common";
import { endpoint } from "./endpoint";

const moment = z.string().transform((text, ctx) => {
  const date = parseMoment(text);
  if (!date) ctx.addIssue({ code: "custom", message: "Expected an ISO 8601 time." });
  return date ?? z.NEVER;
});
const flag = z.stringbool({ truthy: ["true"], falsy: ["false"] });
const atMost = (most: number): z.ZodType<number, string> =>
  z
    .string()
    .regex(/^0*[1-9]\d*$/, "Expected a whole number from 1.")
    .transform((text) => Math.min(Number(text), most));

const receipt = z.object({
  accepted: z.int(),
  duplicates: z.int(),
  rejected: z.array(z.object({ index: z.int(), reason: z.string() })),
});
export type Receipt = z.infer<typeof receipt>;

const ingest = {
  method: "POST",
  permission: "logs.write",
  accepts: ["application/json", "application/x-ndjson"],
} as const;

export const ingestLogs = endpoint({
  ...ingest,
  path: "/api/v1/logs",
  summary: "Take in llmgateway.request events",
  response: receipt,
});

export const ingestLitellm = endpoint({
  ...ingest,
  path: "/api/v1/logs/litellm",
  summary: "Take in a batch from LiteLLM's generic_api callback",
  response: receipt,
});

export const createKeywordsLog = endpoint({
  ...ingest,
  accepts: ["application/json"],
  errors: "log-list",
  path: "/api/request-logs/create",
  summary: "Take in one log with the field names of the list API",
  response: receipt.extend({ unique_id: z.string() }),
});

export const ingestTraces = endpoint({
  ...ingest,
  accepts: ["application/x-protobuf", "application/json"],
  errors: "otlp",
  path: "/v1/traces",
  summary: "Take in the OTLP spans of calls to models",
  response: "file",
});

export const exportLogs = endpoint({
  method: "GET",
  path: "/llmgateway/logs/export",
  summary: "Stream request logs as NDJSON, 15 minutes behind, with a cursor to poll on",
  refusals: ["app_not_active"],
  permission: "logs.export_api",
  errors: "log-export",
  keyHeader: "X-Quilr-Log-Export-Key",
  query: z.object({
    start_time: moment.optional(),
    end_time: moment.optional(),
    cursor: z.string().max(8000).optional(),
    limit: atMost(5000).default(1000),
  }),
  response: "file",
});

export const LOG_SORTS = [
  "id",
  "timestamp",
  "cost",
  "time_to_first_token",
  "latency",
  "prompt_tokens",
  "completion_tokens",
  "all_tokens",
] as const;

export const logListQuery = z.object({
  start_time: moment.optional(),
  end_time: moment.optional(),
  sort_by: z.enum([...LOG_SORTS, ...LOG_SORTS.map((name) => `-${name}` as const)]).default("-id"),
  all_envs: flag.optional(),
  is_test: flag.optional(),
  fetch_filters: flag.default(false),
  page: wholeNumber(1, 1e9).default(1),
  page_size: atMost(1000).default(100),
  include_fields: literalText(2000).optional(),
});

const list = {
  permission: "logs.list_api",
  errors: "log-list",
  summary: "List request logs. Any other parameter is a filter",
  hasExactNumbers: true,
  query: logListQuery,
  response: z.object({
    count: z.int(),
    next: z.string().nullable(),
    previous: z.string().nullable(),
    results: z.array(z.record(z.string(), z.unknown())),
    filters_data: z
      .record(
        z.string(),
        z.object({ type: z.string(), operators: z.array(z.string()), values: z.array(z.string()).optional() }),
      )
      .optional(),
  }),
} as const;
const filtered = {
  ...list,
  method: "POST",
  body: z.object({ filters: z.record(z.string(), z.union([writtenCondition, z.array(writtenCondition)])).nullish() }),
} as const;

export const listLogs = endpoint({ ...list, method: "GET", path: "/api/request-logs/list" });
export const searchLogs = endpoint({ ...filtered, path: "/api/request-logs/list" });
export const listLogsAtRoot = endpoint({ ...list, method: "GET", path: "/api/request-logs" });
export const searchLogsAtRoot = endpoint({ ...filtered, path: "/api/request-logs" });

const epoch = wholeNumber(0, Number.MAX_SAFE_INTEGER).transform(
  (milliseconds) => new Date(Math.min(milliseconds, Date.UTC(9999, 0))),
);

export const exportDecisions = endpoint({
  method: "GET",
  path: "/api/audit/export",
  summary: "The newest 100,000 requests that match as CSV, each with its Merkle root",
  permission: "logs.csv",
  errors: "decision-csv",
  query: z.object({
    from: epoch.optional(),
    to: epoch.optional(),
    service: literalText(2000).optional(),
    decision: z.enum(["approved", "denied"]).optional(),
  }),
  response: "file",
});
