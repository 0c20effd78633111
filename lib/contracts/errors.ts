import { STATUS_BY_CODE, type ErrorCode, type Problem } from "@/lib/domain/errors";
import type { Endpoint, ErrorShape } from "./endpoint";

type Failure = { code: ErrorCode; message: string; details?: Problem[] };

const MEANINGS: Record<ErrorCode, string> = {
  invalid_request: "A parameter or the body is not valid.",
  unauthorized: "The token, key or password is missing, wrong or expired.",
  forbidden: "The caller may not do this.",
  self_approval: "Nobody can decide their own request.",
  not_found: "What the request names does not exist, or the caller may not see it.",
  already_exists: "It exists already.",
  in_use: "Something else still depends on it.",
  version_conflict: "The app or the version has changed since it was read.",
  not_pending: "The change request's status does not allow this.",
  already_approved: "The caller has approved this request before.",
  stale: "The live config has changed since the request was made.",
  merge_conflict: "Both sides changed the same fields.",
  app_not_active: "The app is inactive, expired or revoked.",
  rollback_blocked: "That version cannot go live again.",
  policy_blocked: "A policy forbids the change, or requires a request for it.",
  not_halted: "Only a rollout that has halted can be resumed.",
  too_large: "The body or the config is too large.",
  invalid_config: "The config is not valid.",
  no_changes: "The result is the same as the live config.",
  secret_needed: "A promotion adds a secret, for which the target needs a value of its own.",
  apply_failed: "The approved config could not be applied.",
  rate_limited: "There are too many requests. Retry-After says how long to wait.",
  internal: "Something went wrong on the server.",
  unavailable: "The database cannot be reached.",
};

/** google.rpc.Code for each HTTP status. The rest are INTERNAL. */
const RPC_CODES: Partial<Record<number, number>> = { 400: 3, 401: 16, 403: 7, 404: 5, 409: 9, 413: 8, 429: 8, 503: 14 };
const RPC_INTERNAL = 13;

/** The server's answers and the published examples are both made by these. */
export const ERROR_BODIES: Record<ErrorShape | "own", (failure: Failure, requestId: string) => object> = {
  own: ({ code, message, details }, requestId) => ({ error: { code, message, details }, request_id: requestId }),
  "audit-logs": ({ code, message }) => ({ status_code: STATUS_BY_CODE[code], error: { code, message } }),
  "log-export": ({ code, message }) => ({ type: "error", error: { message, code } }),
  otlp: ({ code, message }) => ({ code: RPC_CODES[STATUS_BY_CODE[code]] ?? RPC_INTERNAL, message }),
  "log-list": ({ message }) => ({ detail: message }),
  "decision-csv": ({ code, message }) => ({
    error: code === "unauthorized" ? code : STATUS_BY_CODE[code] >= 500 ? `database error: ${message}` : message,
  }),
};

export type RouteError = { status: number; code: ErrorCode; meaning: string; example: object };

/** Every error that a route can answer with, by rising status. */
export function listErrors({
  method,
  path,
  permission,
  query,
  body,
  accepts,
  refusals,
  errors,
}: Endpoint): RouteError[] {
  const codes = new Set<ErrorCode>(refusals).add("internal").add("unavailable");
  if (permission !== "public") codes.add("unauthorized").add("forbidden");
  if (query) codes.add("invalid_request");
  if (body ?? accepts) codes.add("invalid_request").add("too_large");
  // A PUT creates what the end of its path names.
  if ((method === "PUT" ? /\}./ : /\}/).test(path)) codes.add("not_found");
  return (Object.keys(MEANINGS) as ErrorCode[])
    .filter((code) => codes.has(code))
    .map((code) => ({
      status: STATUS_BY_CODE[code],
      code,
      meaning: MEANINGS[code],
      example: ERROR_BODIES[errors ?? "own"]({ code, message: MEANINGS[code] }, "sample-request-id"),
    }));
}
