import { z } from "zod";
import { ROLES } from "@/lib/domain/access/principal";
import { me } from "./accounts";
import { email, freeText, pageSchema, pageQuery, password, requiredText, time } from "./common";
import { endpoint } from "./endpoint";

export const user = me.extend({
  disabled: z.boolean(),
  single_sign_on: z.boolean().describe("Whether an identity at the provider is linked."),
  groups_unknown: z.string().nullable().describe("Why their groups at the provider are unknown, if they are."),
  last_sign_in_at: time.nullable(),
  created_at: time,
});
export type User = z.infer<typeof user>;

export const listUsers = endpoint({
  method: "GET",
  path: "/api/v1/users",
  summary: "The tenant's people",
  permission: "administer",
  query: pageQuery.extend({ search: freeText(100).optional() }),
  response: pageSchema(user),
});

export const createUser = endpoint({
  method: "POST",
  path: "/api/v1/users",
  summary: "Add a person, with a password or an invitation link",
  refusals: ["already_exists"],
  permission: "administer",
  body: z.strictObject({ email, name: requiredText(100), role: z.enum(ROLES), password: password.optional() }),
  response: user.extend({ invite_url: z.string().optional() }),
  status: 201,
});

export const updateUser = endpoint({
  method: "PATCH",
  path: "/api/v1/users/{id}",
  summary: "Change a person's role, or disable them",
  refusals: ["in_use"],
  permission: "administer",
  body: z.strictObject({ role: z.enum(ROLES).optional(), disabled: z.boolean().optional() }),
  response: user,
});

export const inviteAgain = endpoint({
  method: "POST",
  path: "/api/v1/users/{id}/invitation",
  summary: "A new invitation link for someone who has never signed in; the last one ends",
  refusals: ["in_use"],
  permission: "administer",
  response: z.object({ invite_url: z.string() }),
  status: 201,
});

export const unlinkIdentity = endpoint({
  method: "DELETE",
  path: "/api/v1/users/{id}/identity",
  summary: "Forget a person's single sign-on identity, and end their sessions",
  permission: "administer",
});
