import { z } from "zod";
import { CHANGE_TYPES } from "@/lib/domain/diff/field-diff";
import { OPERATIONS } from "@/lib/domain/formats/operation";
import { LIFECYCLE_STATUSES } from "@/lib/domain/lifecycle";
import { SIDES } from "@/lib/domain/merge/merge-data";
import { EFFECTS } from "@/lib/domain/policies/policy";
import { RISK_CODES, RISK_SEVERITIES } from "@/lib/domain/risks/risk";
import { sealedValue } from "./apps";
import {
  actor,
  content,
  finding,
  freeText,
  json,
  literalText,
  openEnum,
  pageSchema,
  pageQuery,
  problem,
  requiredText,
  time,
  versionNumber,
  versionTroubles,
} from "./common";
import { endpoint } from "./endpoint";

export const change = z.object({
  path: z.string(),
  type: openEnum(CHANGE_TYPES),
  before: json,
  after: json,
  secret: z.boolean(),
});

export const risk = z.object({
  code: openEnum(RISK_CODES),
  severity: openEnum(RISK_SEVERITIES),
  path: z.string(),
  message: z.string(),
  traffic: z
    .object({ requests: z.int(), callers: z.int(), days: z.int() })
    .optional()
    .describe("The production requests that the change would have touched, for callers who may read logs."),
});

/** For each conflict's path, the side that wins. */
export const resolutions = z.record(z.string().max(5000), z.enum(SIDES)).optional();

export const diff = z.object({
  changed: z.boolean(),
  sections: z.array(z.string()),
  changes: z.array(change),
  risks: z.array(risk),
  findings: z.array(finding),
  policies: z
    .array(
      z.object({
        policy: z.string(),
        effect: openEnum(EFFECTS),
        message: z.string(),
        remedy: z.string(),
        allows_request: z.boolean(),
      }),
    )
    .describe("Those that apply to the change, each with what would satisfy it. Empty for a change that is past."),
});
export type Diff = z.infer<typeof diff>;

export const version = z.object({
  id: z.string(),
  number: z.int(),
  operation: openEnum(OPERATIONS),
  actor,
  requested_by: actor.nullable(),
  created_at: time,
  message: z.string().nullable(),
  status: openEnum(LIFECYCLE_STATUSES),
  content_hash: z.string(),
  sections: z.array(z.string()),
  change_count: z.int(),
  restored_version: z.int().nullable(),
  undone_version: z.int().nullable(),
  change_request_id: z.string().nullable(),
  policies: z
    .object({
      set: z.string().describe("The hash that the last event about a policy gave."),
      judged: z.array(z.string()),
      matched: z.array(z.object({ policy: z.string(), effect: openEnum(EFFECTS) })),
    })
    .nullable(),
  override_reason: z.string().nullable().describe("Set when an admin overrode the matched policies."),
});
export type Version = z.infer<typeof version>;

export const versionDetail = version.extend({
  changes: z.array(change),
  content: z.string(),
  risks: z.array(risk),
  findings: z.array(finding),
  previous_content: z.string().nullable(),
});
export type VersionDetail = z.infer<typeof versionDetail>;

const saved = z.object({ changed: z.boolean(), version });
export type Saved = z.infer<typeof saved>;

const message = freeText(2000).nullish();
const overrideReason = requiredText(2000)
  .nullish()
  .describe("Lets an admin, in person, go ahead against the policies.");
const versionId = z.string().min(1).max(100);
const secretsMode = z.enum(["restore", "keep_current"]).default("restore");
export type SecretsMode = z.infer<typeof secretsMode>;

const queryNumber = z.coerce.number().pipe(versionNumber);

export const getConfig = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/config",
  summary: "The live config, with a marker for each secret",
  permission: "apps.read",
  response: z.object({ version: z.int(), content: z.string(), data: json, findings: z.array(finding) }),
});

export const putConfig = endpoint({
  method: "PUT",
  path: "/api/v1/apps/{app}/config",
  summary: "Edit the live config directly",
  refusals: ["version_conflict", "app_not_active", "invalid_config", "policy_blocked", "rate_limited"],
  permission: "config.edit",
  body: z.strictObject({ base_version: z.int().min(0), content, message, override_reason: overrideReason }),
  response: saved,
});

export const previewConfig = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/config/preview",
  summary: "What a content would change in the live config; stores nothing",
  refusals: ["invalid_config", "rate_limited"],
  permission: "config.preview",
  query: z.object({
    include: z.literal("text").optional(),
    via: z.enum(["edit", "request"]).optional().describe("For the policies. It is edit for those who may edit."),
  }),
  body: z.strictObject({ content }),
  response: diff.extend({
    text: z
      .object({
        live_version: z.int(),
        live_content: z.string(),
        content: z.string(),
        sealed: z.array(sealedValue),
      })
      .optional()
      .describe("With include=text: both sealed texts, and what was sealed."),
    warnings: z.array(problem).optional().describe("Present when there are any."),
  }),
});

export const listVersions = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/versions",
  summary: "The app's history",
  permission: "history.read",
  query: pageQuery,
  response: pageSchema(
    version.extend({
      risk_count: z.int(),
      risk_severity: openEnum(RISK_SEVERITIES).nullable(),
      ...versionTroubles.shape,
    }),
  ),
});

export const getVersion = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/versions/{version}",
  summary: "One version, by number or id, with its changes and snapshots",
  refusals: ["rate_limited"],
  permission: "history.read",
  response: versionDetail,
});

export const updateVersion = endpoint({
  method: "PATCH",
  path: "/api/v1/apps/{app}/versions/{version}",
  summary: "Bar an old version from being rolled back to, or allow it again",
  refusals: ["in_use", "version_conflict"],
  permission: "administer",
  body: z.strictObject({ status: z.enum(LIFECYCLE_STATUSES) }),
  response: version,
});

export const getDiff = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/diff",
  summary: "The difference between any two versions",
  refusals: ["rate_limited"],
  permission: "history.read",
  query: z.object({ from: queryNumber, to: queryNumber }),
  response: diff,
});

export const previewRollback = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/rollback",
  summary: "What a rollback would change, and everything that blocks it",
  refusals: ["rate_limited"],
  permission: "rollback.preview",
  query: z.object({ version_id: versionId, secrets: secretsMode }),
  response: z.object({
    target: version,
    diff,
    blockers: z.array(problem.extend({ code: z.string() })),
    live_version: z.int(),
    live_content: z.string(),
    content: z.string(),
  }),
});

export const rollBack = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/rollback",
  summary: "Make an old version's content live again, as a new version",
  refusals: [
    "version_conflict",
    "app_not_active",
    "rollback_blocked",
    "invalid_config",
    "policy_blocked",
    "rate_limited",
  ],
  permission: "config.edit",
  body: z.strictObject({
    version_id: versionId,
    base_version: z.int().min(0).optional(),
    secrets: secretsMode,
    message,
    override_reason: overrideReason,
  }),
  response: saved,
});

export const previewUndo = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/undo/preview",
  summary: "What an undo would change; stores nothing",
  refusals: ["merge_conflict", "app_not_active", "rollback_blocked", "invalid_config", "rate_limited"],
  permission: "rollback.preview",
  body: z.strictObject({ version_id: versionId, resolutions }),
  response: z.object({ diff, live_version: z.int(), live_content: z.string(), content: z.string() }),
});

export const undoVersion = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/undo",
  summary: "Take back one version and keep the later ones, as a new version",
  refusals: [
    "version_conflict",
    "merge_conflict",
    "app_not_active",
    "rollback_blocked",
    "invalid_config",
    "policy_blocked",
    "rate_limited",
  ],
  permission: "config.edit",
  body: z.strictObject({
    version_id: versionId,
    base_version: z.int().min(0).optional(),
    message,
    resolutions,
    override_reason: overrideReason,
  }),
  response: saved,
});

export const getBlame = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/blame",
  summary: "For each line of the live config, its field and the version that last changed it",
  refusals: ["rate_limited"],
  permission: "history.read",
  response: z.object({
    lines: z.array(
      z.object({
        text: z.string(),
        path: z.string().nullable(),
        version: z.int().nullable().describe("Null if it is older than the search went."),
      }),
    ),
    versions: z.array(version),
  }),
});

export const getFieldHistory = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/field-history",
  summary: "The versions that changed a field, something in it, or added or removed what holds it",
  refusals: ["rate_limited"],
  permission: "history.read",
  query: pageQuery.extend({ path: literalText(5000) }),
  response: pageSchema(
    z.object({
      version,
      changes: z.array(change),
      field_changes: z
        .array(change)
        .describe("The same, cut down to the field. Empty if what was added or removed lacked it."),
    }),
  ),
});
