import { z } from "zod";
import { OPERATIONS } from "@/lib/domain/formats/operation";
import { ACTIVITY_STATUSES, CONTINUATIONS, REQUEST_STATUSES, STREAMS } from "@/lib/domain/requests";
import { actor, freeText, instant, openEnum, pageSchema, pageQuery, slug, time } from "./common";
import { change } from "./configs";
import { endpoint } from "./endpoint";
import { timeZoneName } from "./logs";

export const activityItem = z.object({
  id: z.string(),
  stream: openEnum(STREAMS),
  app: z.string(),
  operation: openEnum(OPERATIONS),
  actor,
  status: openEnum(ACTIVITY_STATUSES),
  created_at: time,
  version: z.int().nullable(),
  change_request_id: z.string().nullable(),
  summary: z.string().nullable().describe("The version's message, or the request's title."),
  current_status: openEnum(REQUEST_STATUSES).nullable().describe("The request's status now. Null for a version."),
  thread: z
    .object({
      number: z.int(),
      revision: z.int(),
      continuation: openEnum(CONTINUATIONS).nullable().describe("How this revision came from the one before."),
      replaced: z.boolean().describe("Whether a later revision exists."),
      ended_by: openEnum(CONTINUATIONS).nullable().describe("Set if this step only made way for the next revision."),
    })
    .nullable()
    .describe("The item's request, if it has one."),
  requester: actor.nullable(),
  approvers: z.array(actor).describe("All who have approved the request so far."),
  fields: z
    .object({
      count: z.int(),
      first: z.array(change.extend({ too_long: z.boolean().describe("If so, its values are left out.") })),
    })
    .optional()
    .describe("With include=fields: the changed fields that match `path`, for callers who may read their values."),
});
export type ActivityItem = z.infer<typeof activityItem>;

/** A bare date means that whole day in UTC. */
function bound(timeOfDay: string): z.ZodOptional<z.ZodType<Date, string>> {
  return z
    .string()
    .transform((text) => (/^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T${timeOfDay}Z` : text))
    .pipe(instant)
    .optional();
}

const search = (max: number): z.ZodString => freeText(max).regex(/^[^\n]*$/, "A line break is not allowed.");

const filters = z.object({
  stream: z.enum(STREAMS).optional(),
  status: z.enum(ACTIVITY_STATUSES).optional(),
  app: slug.optional(),
  actor: freeText(254).optional().describe("An email address, or the id of a person or key."),
  current_status: z.enum(REQUEST_STATUSES).optional().describe("One item for each request that has this status now."),
  actor_contains: search(254)
    .optional()
    .describe("Part of a name or an email address. A version also matches by its requester and its approvers."),
  path: search(5000).optional().describe("Part of the path of a changed field, or of a field inside it, in any case."),
  per: z
    .literal("change")
    .optional()
    .describe("One item for each change: its version, or else its request's last step."),
  from: bound("00:00:00.000"),
  to: bound("23:59:59.999"),
});
export type ActivityFilters = z.infer<typeof filters>;

export const listActivity = endpoint({
  method: "GET",
  path: "/api/v1/activity",
  summary: "Versions and request transitions across all apps",
  refusals: ["rate_limited"],
  permission: "audit.read",
  query: pageQuery.extend({ ...filters.shape, include: z.literal("fields").optional() }),
  response: pageSchema(activityItem).extend({ pending_count: z.int() }),
});

export const countActivity = endpoint({
  method: "GET",
  path: "/api/v1/activity/counts",
  summary: "Activity by quarter of an hour, which adds up to days in every time zone",
  permission: "audit.read",
  query: filters,
  response: z.object({ buckets: z.array(z.object({ start: time, stream: openEnum(STREAMS), count: z.int() })) }),
});

export const listActors = endpoint({
  method: "GET",
  path: "/api/v1/activity/actors",
  summary: "The people and keys that the activity names, up to 1,000",
  permission: "audit.read",
  response: z.object({ items: z.array(actor) }),
});

export const downloadChangeReport = endpoint({
  method: "GET",
  path: "/api/v1/change-report",
  summary: "One row for each field that a version changed, with its values and who asked and approved",
  refusals: ["not_found"],
  permission: "history.read",
  query: filters.pick({ app: true, path: true, actor_contains: true, from: true, to: true }).extend({
    format: z.enum(["csv", "jsonl"]).default("csv"),
    leaves: z
      .enum(["true", "false"])
      .optional()
      .describe("Also looks for `path` inside what was added or removed as a whole, and gives those fields as rows."),
    excel: z.enum(["true", "false"]).optional().describe("Starts the CSV with the byte-order mark that Excel needs."),
    time_zone: timeZoneName.optional().describe("Writes the CSV's times in this zone, as a spreadsheet reads them."),
  }),
  response: "file",
});
