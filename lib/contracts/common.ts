import { z, type ZodType } from "zod";
import { ACTOR_TYPES } from "@/lib/domain/access/principal";
import { GATEWAY_STATES } from "@/lib/domain/delivery/gateway-state";
import type { Json } from "@/lib/domain/document/tree";
import { FINDING_CODES, FINDING_SEVERITIES } from "@/lib/domain/findings/finding";

export const NAME_RULE = "Use 1 to 64 of a-z, 0-9, dot, underscore and hyphen, starting with a letter or digit.";
export const MIN_PASSWORD_LENGTH = 8;

export const slug = z.string().regex(/^[a-z0-9][a-z0-9._-]{0,63}$/, NAME_RULE);
export const email = z.string().trim().toLowerCase().max(254).regex(z.regexes.html5Email, "Not a valid email address.");
export const password = z.string().min(MIN_PASSWORD_LENGTH).max(256);
export const versionNumber = z
  .int()
  .min(1)
  .max(2 ** 31 - 1);

/** Text that Postgres can store as it is. */
export function freeText(max: number): z.ZodString {
  return z
    .string()
    .trim()
    .max(max)
    .refine((text) => !/[^\P{Cc}\t\n\r]|\p{Cs}/u.test(text), "Control characters are not allowed.");
}

/** Text to look for. It is taken as it is, spaces included. */
export function literalText(max: number): z.ZodString {
  return z
    .string()
    .max(max)
    .refine((text) => !/\0|\p{Cs}/u.test(text), "A NUL or half a surrogate pair is not allowed.");
}

/** Coercion alone would also take "1e3" and "0x10". */
export function wholeNumber(min: number, max: number): ZodType<number, string> {
  return z
    .string()
    .regex(/^[+-]?\d+$/, "Expected a whole number.")
    .transform(Number)
    .pipe(z.number().min(min).max(max));
}

export function jsonList<Item>(item: ZodType<Item>): z.ZodOptional<ZodType<Item[], string>> {
  return z
    .string()
    .describe("A JSON array.")
    .transform((text, ctx): unknown => {
      try {
        return JSON.parse(text);
      } catch {
        ctx.addIssue({ code: "custom", message: 'Expected a JSON array, such as ["a","b"].' });
        return z.NEVER;
      }
    })
    .pipe(z.array(item).max(200))
    .optional();
}

export function requiredText(max: number): z.ZodString {
  return freeText(max).min(1);
}

export const instant = z.iso
  .datetime({ offset: true, error: "Expected an RFC 3339 time, such as 2030-01-31T12:00:00Z." })
  .transform((text) => new Date(text))
  .refine((date) => date.getUTCFullYear() >= 1000 && date.getUTCFullYear() <= 9999, "The year is out of range.");

export const time = z.iso.datetime({ precision: 3 });
export const json = z.unknown() as ZodType<Json>;

/** By the time a body is checked, the server has printed an object as text, from its source. */
export const content = z.string("Expected the file's text, or a JSON object.") as ZodType<string, string | object>;

export function openEnum<const Values extends readonly string[]>(
  values: Values,
): z.ZodEnum<z.core.util.ToEnum<Values[number]>> {
  return z.enum(values).describe("More values may be added.");
}

export const actor = z.object({
  type: openEnum(ACTOR_TYPES),
  id: z.string(),
  name: z.string(),
  email: z.string().nullable(),
});

export const problem = z.object({
  code: z.string().optional(),
  path: z.string().optional(),
  line: z.int().optional(),
  policy: z.string().optional(),
  effect: z.string().optional(),
  message: z.string(),
});

export const errorAnswer = z.object({
  error: z.object({ code: z.string(), message: z.string(), details: z.array(problem).optional() }),
  request_id: z.string(),
});

/** Whether the caller may do something now, and if not, why. */
export const allowance = z.object({ allowed: z.boolean(), reason: z.string().nullable() });
export type Allowance = z.infer<typeof allowance>;

export const pageQuery = z.object({
  limit: z.coerce.number().int().min(1).max(200).default(50),
  cursor: z.string().max(200).optional(),
});
export type PageQuery = z.infer<typeof pageQuery>;

export function pageSchema<Item extends ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; next_cursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), next_cursor: z.string().nullable() });
}
export type Page<Item> = { items: Item[]; next_cursor: string | null };

export const finding = z.object({
  severity: openEnum(FINDING_SEVERITIES),
  code: openEnum(FINDING_CODES),
  path: z.string(),
  line: z.int(),
  message: z.string(),
  new: z.boolean().describe("False when the older side of the diff has it too."),
});

export const deliveryFailure = z.object({
  gateway: z.string().nullable().describe("Null for callers who may not read history."),
  outcome: openEnum(GATEWAY_STATES),
  reason: z.string(),
  created_at: time,
});
export type DeliveryFailure = z.infer<typeof deliveryFailure>;

const raisedErrors = z.object({ before: z.number(), after: z.number() });
export type RaisedErrors = z.infer<typeof raisedErrors>;

/** What went wrong under a version. For an app, that is its live version. */
export const versionTroubles = z.object({
  failed_gateways: z.int().describe("How many gateways could not run it."),
  raised_errors: raisedErrors
    .nullable()
    .describe("The error rates, from 0 to 1, if it clearly raised them. Null for callers who may not read logs."),
});
export type VersionTroubles = z.infer<typeof versionTroubles>;
