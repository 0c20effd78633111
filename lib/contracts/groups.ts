import { z } from "zod";
import { me } from "./accounts";
import { email, pageSchema, pageQuery, requiredText, time } from "./common";
import { endpoint } from "./endpoint";

const domain = z
  .string()
  .trim()
  .toLowerCase()
  .max(253)
  .regex(/^@?[a-z\d-]+(?:\.[a-z\d-]+)*$/, "Expected a domain, such as example.com.")
  .overwrite((text) => text.replace("@", ""));

const definition = z.strictObject({
  emails: z.array(email).max(1000).default([]),
  domains: z.array(domain).max(100).default([]),
  idp_groups: z.array(requiredText(300)).max(100).default([]),
});

export const group = z.object({
  name: z.string(),
  emails: z.array(z.string()),
  domains: z.array(z.string()),
  idp_groups: z.array(z.string()),
  member_count: z.int(),
  used_by: z.array(z.string()).describe("The apps whose access rules name it."),
  created_at: time,
});
export type Group = z.infer<typeof group>;

export const listGroups = endpoint({
  method: "GET",
  path: "/api/v1/groups",
  summary: "The tenant's smart groups",
  permission: "administer",
  query: pageQuery,
  response: pageSchema(group),
});

export const putGroup = endpoint({
  method: "PUT",
  path: "/api/v1/groups/{name}",
  summary: "Create or replace a smart group, whose members are whoever matches",
  permission: "administer",
  body: definition,
  response: group,
});

export const deleteGroup = endpoint({
  method: "DELETE",
  path: "/api/v1/groups/{name}",
  summary: "Remove a group that no access rule names",
  refusals: ["in_use"],
  permission: "administer",
});

export const matchGroup = endpoint({
  method: "POST",
  path: "/api/v1/group-matches",
  summary: "Who a definition would match now; stores nothing",
  permission: "administer",
  body: definition,
  response: z.object({
    count: z.int(),
    people: z.array(me.extend({ reason: z.string() })).describe("The first hundred, by email."),
    known_idp_groups: z.array(z.string()).describe("The provider's groups that people have signed in with."),
  }),
});
