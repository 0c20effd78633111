import { z } from "zod";
import { GATEWAY_STATES, RELOAD_RESULTS } from "@/lib/domain/delivery/gateway-state";
import { ON_FAILURE } from "@/lib/domain/delivery/rollout";
import { parsePattern } from "@/lib/domain/document/path-patterns";
import { FORMAT_NAMES } from "@/lib/domain/formats/names";
import { LIFECYCLE_STATUSES } from "@/lib/domain/lifecycle";
import {
  actor,
  allowance,
  content,
  email,
  finding,
  freeText,
  instant,
  NAME_RULE,
  openEnum,
  pageSchema,
  pageQuery,
  problem,
  slug,
  time,
  versionTroubles,
} from "./common";
import { endpoint } from "./endpoint";

export const gateway = z.object({
  id: z.string(),
  name: z.string(),
  state: openEnum(GATEWAY_STATES),
  since: time,
  version: z.int().describe("The one that its file holds, or 0 if it has yet to hold any."),
  verified: z.boolean().describe("Whether a health check has passed for that version."),
  failed_version: z.int().nullable(),
  reason: z.string().nullable().describe("Why it is refused, restored, down or differs."),
  trying_version: z
    .int()
    .nullable()
    .describe("The version that it is checking or verifying now, or is about to retry."),
  as: z.string().nullable(),
  reload: openEnum(RELOAD_RESULTS),
  exit_code: z.int().nullable(),
  last_seen_at: time,
});
export type Gateway = z.infer<typeof gateway>;

const gatewayCount = z.int().min(1).max(5000);
const rolloutSettings = z.strictObject({
  first: gatewayCount.default(1),
  batch: gatewayCount.default(1),
  bake_seconds: z.int().min(0).max(86_400).default(60),
  on_failure: z.enum(ON_FAILURE).default("halt"),
});

export const app = z.object({
  name: z.string(),
  format: openEnum(FORMAT_NAMES),
  environment: z.string().describe("A label such as production, or empty."),
  promotes_to: z.string().nullable().describe("The app that its changes go on to, if the caller may view that."),
  status: openEnum(LIFECYCLE_STATUSES),
  expires_at: time.nullable(),
  live_version: z.int(),
  rollout: rolloutSettings.nullable(),
  stable_version: z
    .int()
    .nullable()
    .describe("While the live version is being staged, the one that the other gateways get."),
  required_approvals: z.int(),
  pending_requests: z.int().describe("Of the requests that the caller may read."),
  expired: z.boolean(),
  description: z.string().nullable(),
  tags: z.array(z.string()),
  last_change: z.object({ actor, created_at: time }).nullable().describe("Null for callers who may not read history."),
  caveat: z.string().nullable().describe("Set when the gateway also takes config from elsewhere."),
  gateways: z.array(gateway).describe("The three in the worst state. Empty for callers who may not read history."),
  gateway_count: z.int(),
  ...versionTroubles.shape,
  actions: z.object({ edit: allowance, request: allowance }),
});
export type App = z.infer<typeof app>;

export const sealedValue = z.object({
  path: z.string().optional(),
  line: z.int(),
  reason: openEnum(["name", "place", "context", "shape", "url", "text", "rule"]),
});
export type SealedValue = z.infer<typeof sealedValue>;

const emails = z.array(email).max(1000).default([]);
const groups = z.array(slug).max(100).default([]);
const rule = z.strictObject({
  everyone: z.boolean().default(false),
  emails,
  groups,
  deny_emails: emails,
  deny_groups: groups,
});
const accessRules = z.object({ view: rule, request: rule });

const secretPathList = z
  .array(
    freeText(500).refine((text) => parsePattern(text), "Expected a path such as model_list[*].litellm_params.seed."),
  )
  .max(100);
const secretPaths = z.object({ always: z.array(z.string()), never: z.array(z.string()) });

export const listApps = endpoint({
  method: "GET",
  path: "/api/v1/apps",
  summary: "The apps that the caller may view",
  permission: "apps.read",
  query: pageQuery.extend({
    search: freeText(100).optional(),
    tag: freeText(200).optional(),
    status: z.enum([...LIFECYCLE_STATUSES, "expired"]).optional(),
  }),
  response: pageSchema(app),
});

export const createApp = endpoint({
  method: "POST",
  path: "/api/v1/apps",
  summary: "Create an app, whose content becomes version 1",
  refusals: ["already_exists", "invalid_config", "rate_limited"],
  permission: "administer",
  body: z.strictObject({ name: slug, format: z.enum(FORMAT_NAMES), content }),
  response: app,
  status: 201,
});

export const checkConfig = endpoint({
  method: "POST",
  path: "/api/v1/config-checks",
  summary: "Detect a file's format, validate it and list what would be sealed; stores nothing",
  refusals: ["rate_limited"],
  permission: "administer",
  body: z.strictObject({ content, format: z.enum(FORMAT_NAMES).optional() }),
  response: z.object({
    format: openEnum(FORMAT_NAMES).nullable(),
    problems: z.array(problem),
    warnings: z.array(problem),
    sealed: z.array(sealedValue),
    findings: z.array(finding),
  }),
});

export const getApp = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}",
  summary: "One app",
  permission: "apps.read",
  response: app,
});

export const updateApp = endpoint({
  method: "PATCH",
  path: "/api/v1/apps/{app}",
  summary: "Rename an app, or change its status, expiry, environment, next app, rollout or required approvals",
  refusals: ["already_exists", "app_not_active"],
  permission: "administer",
  body: z.strictObject({
    name: slug.optional(),
    status: z.enum(LIFECYCLE_STATUSES).optional(),
    expires_at: instant.nullish(),
    required_approvals: z.int().min(1).max(10).optional(),
    rollout: rolloutSettings.nullish(),
    environment: z.union([slug, z.literal("")], NAME_RULE).nullish(),
    promotes_to: slug.nullish(),
  }),
  response: app,
});

export const getAccess = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/access",
  summary: "Which members may view the app and request changes",
  permission: "administer",
  response: accessRules,
});

export const putAccess = endpoint({
  method: "PUT",
  path: "/api/v1/apps/{app}/access",
  summary: "Replace the app's access rules; a rule that is left out admits nobody",
  permission: "administer",
  body: z.strictObject({ view: rule.prefault({}), request: rule.prefault({}) }),
  response: accessRules,
});

export const explainAccess = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/access/explanation",
  summary: "Whether one person may view the app and request changes, and why",
  permission: "administer",
  query: z.object({ email }),
  response: z.object({ view: z.boolean(), request: z.boolean(), reasons: z.array(z.string()) }),
});

const setupProgress = z.object({
  has_gateway: z.boolean().describe("Whether a gateway has reported."),
  has_logs: z.boolean(),
  has_policy: z.boolean(),
  has_colleague: z.boolean().describe("Whether someone besides the caller has joined, and may ask or approve."),
  next_colleague: z
    .object({ email: z.string(), has_access: z.boolean(), has_joined: z.boolean() })
    .nullable()
    .describe("Until then, the newest person who could become that colleague."),
});
export type SetupProgress = z.infer<typeof setupProgress>;

export const getSetupProgress = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/setup-progress",
  summary: "Which of the first steps after an import are done",
  permission: "administer",
  response: setupProgress,
});

export const getSecretPaths = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/secret-paths",
  summary: "The app's corrections to secret detection",
  permission: "administer",
  response: secretPaths,
});

export const putSecretPaths = endpoint({
  method: "PUT",
  path: "/api/v1/apps/{app}/secret-paths",
  summary: "Replace the paths that are always, or never, sealed from now on",
  permission: "administer",
  body: z.strictObject({ always: secretPathList.default([]), never: secretPathList.default([]) }),
  response: secretPaths,
});

export const resealApp = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/reseal",
  summary: "Apply today's secret detection to everything that the app has stored",
  refusals: ["version_conflict", "invalid_config", "rate_limited"],
  permission: "administer",
  response: z.object({
    resealed: z.int().describe("How many versions and requests changed."),
    paths: z.array(z.string()).describe("Where the newly sealed values stood. Rotate them: they were readable."),
  }),
});
