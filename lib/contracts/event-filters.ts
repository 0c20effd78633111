import { z, type ZodType } from "zod";
import { ACTIONS, EVENT_TYPES, OUTCOMES, RESOURCE_TYPES } from "@/lib/domain/cadf";
import { jsonList, literalText, slug } from "./common";

const TIME_RULE = "Expected an RFC 3339 time or YYYY-MM-DD.";
const UNIT_MS = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

/** A date alone is the start or the end of that day in UTC. Events have whole milliseconds, so finer bounds round inwards. */
function bound(side: "start" | "end"): z.ZodOptional<ZodType<Date, string>> {
  return (
    z
      .string()
      // A plus sign that was not escaped arrives as a space.
      .overwrite((text) => text.toUpperCase().replace(/ (?=\d\d:\d\d$)/, "+"))
      .pipe(z.union([z.iso.date(), z.iso.datetime({ offset: true })], TIME_RULE))
      .transform((text) => {
        const time = Date.parse(
          text.includes("T") ? text : `${text}T${side === "start" ? "00:00:00" : "23:59:59.999"}Z`,
        );
        return new Date(
          Math.min(Math.max(0, time + Number(side === "start" && /\.\d{3}0*[1-9]/.test(text))), Date.UTC(9999, 0)),
        );
      })
      .optional()
  );
}

const period = z
  .string()
  .regex(/^(?:\d{1,6}[smhdw]){1,5}$/, "Expected a length of time, such as 30m, 24h or 7d.")
  .transform((text) =>
    Array.from(text.matchAll(/(\d+)(\w)/g), ([, count, unit]) => Number(count) * UNIT_MS[unit as "s"]).reduce(
      (sum, part) => sum + part,
    ),
  )
  .refine((milliseconds) => milliseconds > 0, "The period is empty.");

const text = literalText(500);
const [action, outcome, eventType, resourceType] = [
  z.enum(ACTIONS),
  z.enum(OUTCOMES),
  z.enum(EVENT_TYPES),
  z.enum(RESOURCE_TYPES),
];
const method = text.toUpperCase();

/** Each is a column of the events, a parameter, and with an "s" a parameter that takes several values. */
export const FILTER_COLUMNS = [
  "action",
  "outcome",
  "event_type",
  "event_name",
  "initiator_id",
  "initiator_type",
  "target_id",
  "target_type",
  "request_method",
  "request_path",
  "request_ip",
] as const;
export const TIME_ORDERS = ["event_time", "created_at", "sequence"] as const;

export const eventFilters = z
  .object({
    search: text.optional(),
    action: action.optional(),
    actions: jsonList(action),
    outcome: outcome.optional(),
    outcomes: jsonList(outcome),
    event_type: eventType.optional(),
    event_types: jsonList(eventType),
    event_name: text.optional(),
    event_names: jsonList(text),
    initiator_id: text.optional(),
    initiator_ids: jsonList(text),
    initiator_type: resourceType.optional(),
    initiator_types: jsonList(resourceType),
    target_id: text.optional(),
    target_ids: jsonList(text),
    target_type: resourceType.optional(),
    target_types: jsonList(resourceType),
    request_method: method.optional(),
    request_methods: jsonList(method),
    request_path: text.optional(),
    request_paths: jsonList(text),
    request_ip: text.optional(),
    request_ips: jsonList(text),
    tags: jsonList(text),
    app: slug.optional(),
    start_date: bound("start"),
    end_date: bound("end"),
    period: period.optional(),
    sort_by: z.enum([...TIME_ORDERS, ...FILTER_COLUMNS]).default("event_time"),
    sort_order: z.enum(["asc", "desc"]).default("desc"),
  })
  .refine(
    ({ start_date: start, end_date: end, period: length }) => length !== undefined || !start || !end || start <= end,
    { path: ["start_date"], error: "It is after end_date." },
  );
export type EventFilters = z.infer<typeof eventFilters>;
