import { z } from "zod";
import { RELOAD_RESULTS, TROUBLES } from "@/lib/domain/delivery/gateway-state";
import { RENDERINGS } from "@/lib/domain/delivery/portkey-config";
import { gateway } from "./apps";
import { changeRequest } from "./change-requests";
import { deliveryFailure, finding, freeText, requiredText, time, versionNumber } from "./common";
import { change, risk } from "./configs";
import { endpoint } from "./endpoint";

const rendering = z.enum(RENDERINGS).optional();
const reporter = { gateway: requiredText(300), version: versionNumber, as: rendering };

const notes = z.object({
  caveat: z.string().nullable(),
  not_enforced: z.array(z.object({ path: z.string(), message: z.string() })).describe("Of a native app, by Portkey."),
});
export type DeliveryNotes = z.infer<typeof notes>;

export const drift = z.object({
  id: z.string(),
  gateway: z.string(),
  version: z.int(),
  created_at: time,
  problem: z.string().nullable().describe("Why the edit cannot be shown."),
});
export type Drift = z.infer<typeof drift>;

export const getLive = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/live",
  summary: "The live file with its secrets in place. Takes If-None-Match, and with it Prefer: wait=N",
  refusals: ["app_not_active", "rate_limited"],
  permission: "config.deliver",
  query: z.object({
    as: rendering,
    gateway: reporter.gateway
      .optional()
      .describe("A gateway that names itself gets the version whose turn it is in a staged rollout."),
  }),
  response: "file",
});

const health = z.strictObject({
  verified: z.boolean(),
  trouble: z.enum(TROUBLES).optional(),
  failed_version: versionNumber.optional(),
  reason: freeText(5000).optional(),
  retry_id: z.uuid().optional().describe("The last retry that the gateway has taken up."),
});
export type GatewayHealth = z.infer<typeof health>;

export const reportGateway = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/gateway-reports",
  summary: "Say which version a gateway holds, whether its reload worked, and how healthy it is",
  permission: "config.deliver",
  // Not in the body, where an older server would refuse it.
  query: z.object({ takes_part: z.literal("true").optional().describe("The gateway names itself when it fetches.") }),
  body: z.strictObject({
    ...reporter,
    version: z.int32().min(0),
    reload: z.enum(RELOAD_RESULTS),
    exit_code: z.int32().nullish(),
    health: health.optional(),
  }),
  response: notes.extend({ retry_id: z.string().optional().describe("Set when someone has asked for a retry.") }),
});

export const reportTrial = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/gateway-trials",
  summary: "Say that a gateway is checking or verifying a version now",
  permission: "config.deliver",
  body: z.strictObject({ gateway: reporter.gateway, version: versionNumber }),
});

export const retryDelivery = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/gateway-retries",
  summary: "Have the gateways at which the live version failed try it again",
  permission: "config.edit",
  body: z.strictObject({}),
  response: z.object({ gateways: z.array(z.string()) }),
});

export const reportDrift = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/drifts",
  summary: "Report a gateway's file as it was found after a hand edit; it is sealed before it is stored",
  refusals: ["rate_limited"],
  permission: "config.deliver",
  body: z.strictObject({
    ...reporter,
    file: z.union([z.enum(["deleted", "unreadable"]), z.strictObject({ text: z.string() })]),
  }),
  response: z.object({ changed: z.boolean(), paths: z.array(z.string()) }),
});

export const getDelivery = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/gateways",
  summary: "The app's gateways, worst state first, its unsettled drifts, and what is not enforced",
  permission: "history.read",
  response: notes.extend({ gateways: z.array(gateway), drifts: z.array(drift) }),
});

export const forgetGateway = endpoint({
  method: "DELETE",
  path: "/api/v1/apps/{app}/gateways/{id}",
  summary: "Take a gateway off the list, until it reports again",
  refusals: ["in_use"],
  permission: "drift.settle",
});

export const getDrift = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/drifts/{id}",
  summary: "One drift, as a sealed diff",
  refusals: ["rate_limited"],
  permission: "history.read",
  response: drift.extend({
    changes: z.array(change),
    risks: z.array(risk),
    findings: z.array(finding),
    base_content: z.string().nullable(),
    content: z.string().nullable(),
    obstacle: z.string().nullable().describe("Why it cannot become a change request."),
  }),
});

export const dismissDrift = endpoint({
  method: "DELETE",
  path: "/api/v1/apps/{app}/drifts/{id}",
  summary: "Settle a drift by dropping the edit",
  permission: "drift.settle",
});

export const proposeDrift = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/drifts/{id}/change-request",
  summary: "Settle a drift by submitting the edit as the caller's own change request",
  refusals: ["version_conflict", "app_not_active", "invalid_config", "no_changes", "policy_blocked", "rate_limited"],
  permission: "drift.settle",
  body: z.strictObject({ title: requiredText(200), description: freeText(5000).nullish() }),
  response: changeRequest,
  status: 201,
});

export const listArrivals = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/versions/{version}/arrivals",
  summary: "When a version reached each gateway, earliest first, and where it failed",
  permission: "history.read",
  response: z.object({
    arrivals: z.array(z.object({ gateway: z.string(), created_at: time })),
    failures: z.array(deliveryFailure),
  }),
});
