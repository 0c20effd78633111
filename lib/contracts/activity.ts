import { z } from "zod";
import { OPERATIONS } from "@/lib/domain/formats/operation";
import { ACTIVITY_STATUSES, STREAMS } from "@/lib/domain/requests";
import { actor, freeText, instant, openEnum, pageSchema, pageQuery, slug, time } from "./common";
import { endpoint } from "./endpoint";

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

const filters = z.object({
  stream: z.enum(STREAMS).optional(),
  status: z.enum(ACTIVITY_STATUSES).optional(),
  app: slug.optional(),
  actor: freeText(254).optional().describe("An email address, or the id of a person or key."),
  from: bound("00:00:00.000"),
  to: bound("23:59:59.999"),
});
export type ActivityFilters = z.infer<typeof filters>;

export const listActivity = endpoint({
  method: "GET",
  path: "/api/v1/activity",
  summary: "Versions and request transitions across all apps",
  permission: "audit.read",
  query: pageQuery.extend(filters.shape),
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
