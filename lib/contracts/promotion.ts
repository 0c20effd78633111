import { z } from "zod";
import { changeRequest, submitRequest } from "./change-requests";
import { slug } from "./common";
import { diff, resolutions } from "./configs";
import { endpoint } from "./endpoint";

const MAX_SECRET_LENGTH = 100_000;

const versionNumber = z.int().min(1).max(2_000_000_000);

const choice = z.strictObject({
  to: slug.describe("The app that gets the changes."),
  from_version: versionNumber.optional().describe("By default the last one that was promoted there and applied, or 1."),
  to_version: versionNumber.optional().describe("By default the live one."),
  resolutions,
});

export const promote = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/promote",
  summary: "Ask for the changes between two versions in another app; also takes the right to read this app's history",
  refusals: [
    "merge_conflict",
    "secret_needed",
    "no_changes",
    "version_conflict",
    "app_not_active",
    "invalid_config",
    "policy_blocked",
    "rate_limited",
  ],
  permission: "requests.submit",
  body: choice.extend({
    title: submitRequest.body.shape.title.optional(),
    follow_live: submitRequest.body.shape.follow_live,
    base_version: versionNumber.optional().describe("Refuse unless this version of the target is still live."),
    secrets: z
      .record(z.string().max(5000), z.string().min(1).max(MAX_SECRET_LENGTH))
      .optional()
      .describe("The target's own value for each secret that the source added, by its path."),
  }),
  response: changeRequest,
  status: 201,
});

const promotionPreview = z.object({
  from_version: z.int(),
  to_version: z.int(),
  pending: z
    .object({ id: z.string(), number: z.int(), to_version: z.int() })
    .nullable()
    .describe("The newest open request that promotes from this app to that one."),
  conflicts: z.array(z.object({ path: z.string(), live: z.unknown().optional(), proposed: z.unknown().optional() })),
  secrets_needed: z.array(
    z.object({ path: z.string(), is_part: z.boolean().describe("It is only a part of its field, as in a URL.") }),
  ),
  live_version: z.int().describe("The target's."),
  live_content: z.string(),
  result: z.object({ diff, content: z.string() }).nullable().describe("Null while there are conflicts."),
});
export type PromotionPreview = z.infer<typeof promotionPreview>;

export const previewPromotion = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/promote/preview",
  summary: "What a promotion would change, and which conflicts and secrets it needs settled; stores nothing",
  refusals: ["invalid_config", "rate_limited"],
  permission: "history.read",
  body: choice,
  response: promotionPreview,
});
