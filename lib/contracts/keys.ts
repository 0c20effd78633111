import { z } from "zod";
import { SCOPES, SCOPES_NEEDING_AN_APP } from "@/lib/domain/access/principal";
import { instant, openEnum, pageSchema, pageQuery, requiredText, slug, time } from "./common";
import { endpoint } from "./endpoint";

export const apiKey = z.object({
  id: z.string(),
  name: z.string(),
  scopes: z.array(openEnum(SCOPES)),
  app: z.string().nullable(),
  created_by: z.string(),
  creator_disabled: z.boolean(),
  created_at: time,
  expires_at: time.nullable(),
  last_used_at: time.nullable(),
});
export type ApiKey = z.infer<typeof apiKey>;

const newKey = z
  .strictObject({
    name: requiredText(100),
    scopes: z.array(z.enum(SCOPES)).min(1).max(SCOPES.length),
    app: slug.nullish(),
    expires_at: instant.nullish(),
  })
  .refine(({ scopes, app }) => app || !scopes.some((scope) => SCOPES_NEEDING_AN_APP.includes(scope)), {
    path: ["app"],
    error: `A key with the scope ${SCOPES_NEEDING_AN_APP.join(" or ")} must be bound to an app.`,
  })
  .refine(({ scopes }) => !scopes.includes("logs:export") || scopes.length === 1, {
    path: ["scopes"],
    error: "The scope logs:export cannot be combined with others.",
  });

export const listKeys = endpoint({
  method: "GET",
  path: "/api/v1/keys",
  summary: "The API keys that have not been revoked",
  permission: "administer",
  query: pageQuery.extend({ app: slug.optional() }),
  response: pageSchema(apiKey),
});

export const createKey = endpoint({
  method: "POST",
  path: "/api/v1/keys",
  summary: "Make an API key, which is shown only in this answer",
  refusals: ["not_found"],
  permission: "administer",
  body: newKey,
  response: apiKey.extend({ key: z.string() }),
  status: 201,
});

export const revokeKey = endpoint({
  method: "DELETE",
  path: "/api/v1/keys/{id}",
  summary: "Revoke an API key",
  permission: "administer",
});
