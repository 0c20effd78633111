import { z } from "zod";
import { PERMISSIONS } from "@/lib/domain/access/permissions";
import { ROLES } from "@/lib/domain/access/principal";
import { email, freeText, openEnum, pageSchema, pageQuery, password, requiredText, time } from "./common";
import { endpoint } from "./endpoint";

export const tenantName = requiredText(64);
export const credentials = z.strictObject({ email, password: z.string().max(256), tenant: tenantName.optional() });

const issuedToken = z.object({ token: z.string(), expires_at: time });
const linkToken = z.string().min(1).max(200);

export const me = z.object({ id: z.string(), email: z.string(), name: z.string(), role: openEnum(ROLES) });
export const viewer = me.extend({
  tenant: z.string(),
  permissions: z.array(openEnum(PERMISSIONS)),
  has_password: z.boolean(),
});
export type Viewer = z.infer<typeof viewer>;

export const session = z.object({
  id: z.string(),
  kind: openEnum(["browser", "token"]),
  name: z.string(),
  address: z.string().nullable(),
  created_at: time,
  last_used_at: time.nullable(),
  expires_at: time,
  current: z.boolean(),
});
export type Session = z.infer<typeof session>;

export const getHealth = endpoint({
  method: "GET",
  path: "/api/health",
  summary: "Answers 200 once requests can be served",
  permission: "public",
  response: z.object({ status: z.literal("ok") }),
});

export const completeSetup = endpoint({
  method: "POST",
  path: "/api/v1/setup",
  summary: "Create the first tenant and its admin, with the one-time link's token",
  refusals: ["unauthorized", "already_exists"],
  permission: "public",
  body: z.strictObject({ token: linkToken, tenant: tenantName, name: requiredText(100), email, password }),
  response: z.object({ email: z.string(), tenant: z.string() }),
  status: 201,
});

export const acceptInvitation = endpoint({
  method: "POST",
  path: "/api/v1/invitations/accept",
  summary: "Choose a password, with an invitation's token",
  refusals: ["unauthorized"],
  permission: "public",
  body: z.strictObject({ token: linkToken, password }),
  response: z.object({ email: z.string(), tenant: z.string() }),
});

export const createToken = endpoint({
  method: "POST",
  path: "/api/v1/tokens",
  summary: "Exchange a password for a personal token",
  refusals: ["unauthorized", "forbidden", "rate_limited"],
  permission: "public",
  body: credentials,
  response: issuedToken,
  status: 201,
});

export const getMe = endpoint({
  method: "GET",
  path: "/api/v1/me",
  summary: "The signed-in person",
  permission: "person",
  response: me,
});

export const changePassword = endpoint({
  method: "PUT",
  path: "/api/v1/me/password",
  summary: "Change one's password, which ends one's other sessions and tokens",
  refusals: ["rate_limited"],
  permission: "person",
  body: z.strictObject({ current_password: z.string().max(256), new_password: password }),
});

export const createOwnToken = endpoint({
  method: "POST",
  path: "/api/v1/me/tokens",
  summary: "Make a personal token from a browser session",
  permission: "person",
  body: z.strictObject({ name: freeText(100).optional() }),
  response: issuedToken,
  status: 201,
});

export const listSessions = endpoint({
  method: "GET",
  path: "/api/v1/me/sessions",
  summary: "The signed-in person's browser sessions and personal tokens",
  permission: "person",
  query: pageQuery,
  response: pageSchema(session),
});

export const endSession = endpoint({
  method: "DELETE",
  path: "/api/v1/me/sessions/{id}",
  summary: "End one browser session or personal token",
  permission: "person",
});
