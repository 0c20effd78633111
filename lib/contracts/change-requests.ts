import { z } from "zod";
import { ACTIVITY_STATUSES, COMMENT_KINDS, CONTINUATIONS, REQUEST_STATUSES } from "@/lib/domain/requests";
import {
  actor,
  allowance,
  content,
  deliveryFailure,
  freeText,
  instant,
  openEnum,
  pageSchema,
  pageQuery,
  problem,
  requiredText,
  slug,
  time,
  wholeNumber,
} from "./common";
import { change, diff, resolutions, risk, version } from "./configs";
import { endpoint } from "./endpoint";
import { rollout } from "./rollouts";

export const changeRequest = z.object({
  id: z.string(),
  number: z.int().describe("Counted within the tenant, and shared by the revisions of a thread."),
  revision: z.int(),
  app: z.string(),
  title: z.string(),
  description: z.string().nullable(),
  status: openEnum(REQUEST_STATUSES),
  outdated: z.boolean().describe("Pending or scheduled, but based on a version that is no longer live."),
  waiting_on: openEnum(["approvers", "requester"]).nullable(),
  waiting_since: time.nullable(),
  follow_live: z.boolean(),
  apply_at: time.nullable(),
  revert_at: time.nullable(),
  revert: z
    .object({
      version: z.int().nullable().describe("Null if there was nothing left to undo, or a problem."),
      problem: z.string().nullable(),
    })
    .nullable()
    .describe("What happened at revert_at."),
  base_version: z.int(),
  requester: actor,
  created_at: time,
  approvals: z.array(z.object({ actor, comment: z.string().nullable(), created_at: time })),
  required_approvals: z.int(),
  reason: z.string().nullable(),
  applied_version: z.int().nullable(),
  sections: z.array(z.string()),
  risks: z.array(risk),
  replaces: z.string().nullable().describe("The id of the revision before it."),
  replaced_by: z.string().nullable(),
  resubmitted_from: z.string().nullable(),
});
export type ChangeRequest = z.infer<typeof changeRequest>;

const comment = z.object({
  id: z.string(),
  kind: openEnum(COMMENT_KINDS),
  actor,
  text: z.string(),
  path: z.string().nullable().describe("The field that it is about."),
  revision: z.int(),
  created_at: time,
});
export type RequestComment = z.infer<typeof comment>;

const timeline = z.array(z.object({ status: openEnum(ACTIVITY_STATUSES), actor, created_at: time }));

const revision = changeRequest
  .pick({
    id: true,
    revision: true,
    title: true,
    status: true,
    reason: true,
    base_version: true,
    applied_version: true,
    approvals: true,
  })
  .extend({ continuation: openEnum(CONTINUATIONS).nullable(), timeline });
export type Revision = z.infer<typeof revision>;

export const changeRequestDetail = changeRequest.extend({
  diff,
  content: z.string(),
  base_content: z.string(),
  live_version: z.int(),
  warnings: z.array(problem),
  obstacle: z.string().nullable().describe("Why an approval now would end as failed."),
  obstacle_at_its_time: z.string().nullable().describe("Why today's policies would forbid it at `apply_at`."),
  promotion: z
    .object({ app: z.string(), from_version: z.int(), to_version: z.int() })
    .nullable()
    .describe("The versions whose changes it carries, for callers who may read that app's history."),
  timeline,
  thread: z.array(revision).describe("Every revision, oldest first."),
  actions: z.object({
    approve: allowance,
    reject: allowance,
    request_changes: allowance,
    withdraw: allowance,
    resubmit: allowance,
    amend: allowance,
  }),
  comments: z.array(comment).describe("Those of the whole thread."),
  approvers: z.array(actor).describe("Up to 50 of the people who could give the next approval."),
  needs: z
    .array(z.object({ policy: z.string().nullable(), missing: z.int(), approvers: z.array(actor) }))
    .describe(
      "The approvals that are missing, for the app itself (null) and for each policy, and who could give them.",
    ),
  changes_asked_by: z.array(z.string()).describe("The ids of those who wait for an amendment."),
  resubmitted_as: z.string().nullable(),
  own: z.boolean(),
  delivery_failures: z.array(deliveryFailure).describe("The gateways that could not run the applied version."),
  gateways: z
    .array(
      z.object({
        name: z.string(),
        has_change: z.boolean(),
        failed: z.boolean(),
        verified: z.boolean(),
        silent: z.boolean(),
      }),
    )
    .describe("Once it is applied: the app's gateways, and which of them hold the change now."),
  rollout: rollout.nullable().describe("While a version that holds its change is being staged."),
  taken_back: version
    .pick({ operation: true, actor: true, message: true, created_at: true })
    .extend({ version: z.int() })
    .nullable()
    .describe("The rollback or undo because of which the live config lacks the change."),
});
export type ChangeRequestDetail = z.infer<typeof changeRequestDetail>;

const submission = z.strictObject({
  base_version: z.int().min(0),
  content,
  title: requiredText(200),
  description: freeText(5000).nullish(),
  follow_live: z.boolean().optional().describe("Resubmit it whenever it is overtaken and merges cleanly."),
  apply_at: instant.nullish().describe("Once it is approved, wait until this time."),
  revert_at: instant.nullish().describe("Undo its version at this time."),
});

const selection = z.object({
  app: slug.optional(),
  revisions: z
    .enum(["all", "newest"])
    .default("all")
    .describe("With newest, a thread counts once, and is ordered by its number."),
});

export const submitRequest = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/change-requests",
  summary: "Propose a change for approval",
  refusals: ["version_conflict", "app_not_active", "invalid_config", "no_changes", "policy_blocked", "rate_limited"],
  permission: "requests.submit",
  body: submission,
  response: changeRequest,
  status: 201,
});

export const listRequests = endpoint({
  method: "GET",
  path: "/api/v1/change-requests",
  summary: "Change requests; members and keys get only their own",
  permission: "requests.read",
  query: pageQuery.extend({
    ...selection.shape,
    status: z.enum(REQUEST_STATUSES).optional(),
    timed: z.literal("true").optional().describe("Only those that are scheduled, or applied and yet to be reverted."),
    search: freeText(100).optional().describe("Part of the title, in any case, or a number."),
    order: z.enum(["newest", "oldest"]).default("newest"),
  }),
  response: pageSchema(
    changeRequest.extend({
      comment_count: z.int(),
      failed_gateways: z.int().describe("How many gateways could not run the version that it became."),
      taken_back: version.pick({ operation: true }).extend({ version: z.int() }).nullable(),
    }),
  ),
});

export const countRequests = endpoint({
  method: "GET",
  path: "/api/v1/change-request-counts",
  summary: "How many of the caller's visible requests are in each status",
  permission: "requests.read",
  query: selection,
  response: z.record(z.enum(REQUEST_STATUSES), z.int()),
});

export const getRequest = endpoint({
  method: "GET",
  path: "/api/v1/change-requests/{id}",
  summary: "One request, with its diff and its thread; a number gives the newest revision",
  refusals: ["rate_limited"],
  permission: "requests.read",
  response: changeRequestDetail,
});

export const compareRevisions = endpoint({
  method: "GET",
  path: "/api/v1/change-requests/{id}/revision-diff",
  summary: "What the requester has changed since an earlier revision",
  refusals: ["rate_limited"],
  permission: "requests.read",
  query: z.object({ from: wholeNumber(1, 2 ** 31 - 1) }),
  response: z.object({
    changes: z.array(change),
    earlier_content: z.string().describe("That revision, merged onto this one's base."),
  }),
});

export const approveRequest = endpoint({
  method: "POST",
  path: "/api/v1/change-requests/{id}/approve",
  summary: "Approve a request, which applies it once it has enough approvals",
  refusals: [
    "self_approval",
    "not_pending",
    "already_approved",
    "stale",
    "apply_failed",
    "policy_blocked",
    "rate_limited",
  ],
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

export const requestChanges = endpoint({
  method: "POST",
  path: "/api/v1/change-requests/{id}/request-changes",
  summary: "Hand a request back to its requester, and leave it pending",
  refusals: ["self_approval", "not_pending"],
  permission: "requests.decide",
  body: z.strictObject({ reason: requiredText(2000) }),
  response: changeRequest,
});

export const amendRequest = endpoint({
  method: "POST",
  path: "/api/v1/change-requests/{id}/amend",
  summary: "Replace one's own request with its next revision",
  refusals: ["already_exists", "not_pending", ...submitRequest.refusals],
  permission: "requests.submit",
  body: submission.partial({ title: true }),
  response: changeRequest,
  status: 201,
});

export const withdrawRequest = endpoint({
  method: "POST",
  path: "/api/v1/change-requests/{id}/withdraw",
  summary: "Take back one's own pending or scheduled request",
  refusals: ["not_pending", "rate_limited"],
  permission: "requests.withdraw",
  body: z.strictObject({}),
  response: changeRequest,
});

export const resubmitRequest = endpoint({
  method: "POST",
  path: "/api/v1/change-requests/{id}/resubmit",
  summary: "Merge one's own stale, failed or outdated request onto the live config, as its next revision",
  refusals: [
    "already_exists",
    "not_pending",
    "version_conflict",
    "merge_conflict",
    "app_not_active",
    "invalid_config",
    "no_changes",
    "policy_blocked",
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
  body: z.strictObject({ text: requiredText(2000), path: freeText(5000).nullish() }),
  response: comment,
  status: 201,
});
