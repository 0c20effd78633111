import { z } from "zod";
import { EFFECTS, MAX_EXPRESSION_LENGTH } from "@/lib/domain/policies/policy";
import { email, freeText, openEnum, pageSchema, requiredText, slug, time } from "./common";
import { endpoint } from "./endpoint";

const when = requiredText(MAX_EXPRESSION_LENGTH).describe(
  "A CEL expression that is true for the changes that it applies to.",
);

const template = z
  .strictObject({
    id: z.string().regex(/^\w{1,40}$/),
    values: z
      .record(z.string().regex(/^[a-z]{1,20}$/), freeText(2000))
      .refine((values) => Object.keys(values).length <= 10),
  })
  .describe("The form that the console made it with, so that it can show that form again. It has no effect.");

export const policy = z.object({
  name: z.string(),
  when: z.string(),
  effect: openEnum(EFFECTS),
  message: z.string(),
  approvals: z.int(),
  approvers: z.object({ emails: z.array(z.string()), groups: z.array(z.string()) }),
  able_approvers: z.int().describe("How many of them have a role that may approve."),
  template: template.nullable(),
  updated_at: time,
});
export type PolicyView = z.infer<typeof policy>;

export const listPolicies = endpoint({
  method: "GET",
  path: "/api/v1/policies",
  summary: "All policies, by name",
  permission: "administer",
  response: pageSchema(policy),
});

export const putPolicy = endpoint({
  method: "PUT",
  path: "/api/v1/policies/{name}",
  summary: "Create or replace a policy, which holds from the next change on",
  permission: "administer",
  body: z.strictObject({
    when,
    effect: z.enum(EFFECTS),
    message: requiredText(500),
    approvals: z.int().min(1).max(10).optional(),
    approvers: z
      .strictObject({ emails: z.array(email).max(100).optional(), groups: z.array(slug).max(100).optional() })
      .optional(),
    template: template.optional(),
  }),
  response: policy,
});

export const deletePolicy = endpoint({
  method: "DELETE",
  path: "/api/v1/policies/{name}",
  summary: "Delete a policy; its text stays in the ledger",
  permission: "administer",
});

const versionName = z.object({ app: z.string(), version: z.int() });

export const tryPolicy = endpoint({
  method: "POST",
  path: "/api/v1/policy-trials",
  summary: "Which of the newest 500 versions an expression would have caught; stores nothing",
  refusals: ["rate_limited"],
  permission: "administer",
  body: z.strictObject({ when, effect: z.enum(EFFECTS).default("deny") }),
  response: z.object({
    checked: z.int(),
    matches: z.array(versionName),
    failures: z.array(versionName.extend({ message: z.string() })).describe("Where it could not be worked out."),
  }),
});
