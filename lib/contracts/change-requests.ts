import { z } from "zod";
import { ACTIVITY_STATUSES, REQUEST_STATUSES } from "@/lib/domain/requests";
import {
  actor,
  allowance,
  content,
  deliveryFailure,
  freeText,
  openEnum,
  pageSchema,
  pageQuery,
  problem,
  requiredText,
  slug,
  time,
} from "./common";
import { diff, resolutions, risk } from "./configs";
import { endpoint } from "./endpoint";

export const changeRequest = z.object({
  id: z.string(),
  app: z.string(),
  title: z.string(),
  description: z.string().nullable(),
  status: openEnum(REQUEST_STATUSES),
  outdated: z.boolean().describe("Pending, but based on a version that is no longer live."),
  base_version: z.int(),
  requester: actor,
  created_at: time,
  approvals: z.array(z.object({ actor, comment: z.string().nullable(), created_at: time })),
  required_approvals: z.int(),
  reason: z.string().nullable(),
  applied_version: z.int().nullable(),
  sections: z.array(z.string()),
  risks: z.array(risk),
  resubmitted_from: z.string().nullable(),
});
export type ChangeRequest = z.infer<typeof changeRequest>;

const comment = z.object({ actor, text: z.string(), created_at: time });

export const changeRequestDetail = changeRequest.extend({
  diff,
  content: z.string(),
  base_content: z.string(),
  live_version: z.int(),
  warnings: z.array(problem),
  obstacle: z.string().nullable().describe("Why an approval now would end as failed."),
  timeline: z.array(z.object({ status: openEnum(ACTIVITY_STATUSES), actor, created_at: time })),
  actions: z.object({ approve: allowance, reject: allowance, withdraw: allowance, resubmit: allowance }),
  comments: z.array(comment),
  resubmitted_as: z.string().nullable(),
  own: z.boolean(),
  delivery_failures: z.array(deliveryFailure).describe("The gateways that could not run the applied version."),
});
export type ChangeRequestDetail = z.infer<typeof changeRequestDetail>;

export const submitRequest = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/change-requests",
  summary: "Propose a change for approval",
  refusals: ["version_conflict", "app_not_active", "invalid_config", "no_changes", "rate_limited"],
  permission: "requests.submit",
  body: z.strictObject({
    base_version: z.int().min(0),
    content,
    title: requiredText(200),
    description: freeText(5000).nullish(),
  }),
  response: changeRequest,
  status: 201,
});

export const listRequests = endpoint({
  method: "GET",
  path: "/api/v1/change-requests",
  summary: "Change requests; members and keys get only their own",
  permission: "requests.read",
  query: pageQuery.extend({
    app: slug.optional(),
    status: z.enum(REQUEST_STATUSES).optional(),
    search: freeText(100).optional().describe("Part of the title, in any case."),
    order: z.enum(["newest", "oldest"]).default("newest"),
  }),
  response: pageSchema(changeRequest),
});

export const countRequests = endpoint({
  method: "GET",
  path: "/api/v1/change-request-counts",
  summary: "How many of the caller's visible requests are in each status",
  permission: "requests.read",
  query: z.object({ app: slug.optional() }),
  response: z.record(z.enum(REQUEST_STATUSES), z.int()),
});

export const getRequest = endpoint({
  method: "GET",
  path: "/api/v1/change-requests/{id}",
  summary: "One request, with its diff against its base",
  refusals: ["rate_limited"],
  permission: "requests.read",
  response: changeRequestDetail,
});

export const approveRequest = endpoint({
  method: "POST",
  path: "/api/v1/change-requests/{id}/approve",
  summary: "Approve a request, which applies it once it has enough approvals",
  refusals: ["self_approval", "not_pending", "already_approved", "stale", "apply_failed", "rate_limited"],
  permission: "requests.decide",
  body: z.strictObject({ comment: freeText(2000).nullish() }),
  response: changeRequest,
});

export const rejectRequest = endpoint({
  method: "POST",
  path: "/api/v1/change-requests/{id}/reject",
  summary: "Reject a request, with a reason for its requester",
  refusals: ["self_approval", "not_pending", "rate_limited"],
  permission: "requests.decide",
  body: z.strictObject({ reason: requiredText(2000) }),
  response: changeRequest,
});

export const withdrawRequest = endpoint({
  method: "POST",
  path: "/api/v1/change-requests/{id}/withdraw",
  summary: "Take back one's own pending request",
  refusals: ["not_pending", "rate_limited"],
  permission: "requests.withdraw",
  body: z.strictObject({}),
  response: changeRequest,
});

export const resubmitRequest = endpoint({
  method: "POST",
  path: "/api/v1/change-requests/{id}/resubmit",
  summary: "Merge one's own stale, failed or outdated request onto the live config, as a new request",
  refusals: [
    "already_exists",
    "not_pending",
    "version_conflict",
    "merge_conflict",
    "app_not_active",
    "invalid_config",
    "no_changes",
    "rate_limited",
  ],
  permission: "requests.submit",
  body: z.strictObject({
    resolutions,
    base_version: z.int().min(0).optional().describe("The live version that the resolutions are for."),
  }),
  response: changeRequest,
  status: 201,
});

export const commentOnRequest = endpoint({
  method: "POST",
  path: "/api/v1/change-requests/{id}/comments",
  summary: "Add a comment to a request's timeline",
  refusals: ["rate_limited"],
  permission: "requests.submit",
  body: z.strictObject({ text: requiredText(2000) }),
  response: comment,
  status: 201,
});
