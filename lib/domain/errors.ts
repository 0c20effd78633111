export const STATUS_BY_CODE = {
  invalid_request: 400,
  unauthorized: 401,
  forbidden: 403,
  self_approval: 403,
  not_found: 404,
  already_exists: 409,
  in_use: 409,
  version_conflict: 409,
  not_pending: 409,
  already_approved: 409,
  stale: 409,
  merge_conflict: 409,
  app_not_active: 409,
  rollback_blocked: 409,
  policy_blocked: 409,
  not_halted: 409,
  too_large: 413,
  invalid_config: 422,
  no_changes: 422,
  secret_needed: 422,
  apply_failed: 422,
  rate_limited: 429,
  internal: 500,
  unavailable: 503,
} as const;

export type ErrorCode = keyof typeof STATUS_BY_CODE;

/** Says where something is wrong and why. It never quotes a value, because any value may be a secret. */
export type Problem = {
  code?: string;
  path?: string;
  line?: number;
  policy?: string;
  effect?: string;
  message: string;
};

/** An expected "no", safe to show to the caller. Any other error is a fault, and its text stays on the server. */
export class Refusal extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details?: Problem[],
  ) {
    super(message);
    this.name = "Refusal";
  }
}

export class RateLimited extends Refusal {
  constructor(
    message: string,
    readonly retryAfterSeconds: number,
  ) {
    super("rate_limited", message);
  }
}

export const MAX_PROBLEMS = 50;

export function describeProblem({ path, line, message }: Problem): string {
  const place = [line === undefined ? "" : `line ${line}`, path].filter(Boolean).join(", ");
  return place ? `${message} (${place})` : message;
}

/** A refusal whose message names the first problem and counts the rest. */
export function refuseProblems(code: ErrorCode, problems: Problem[]): Refusal {
  const [first = "Not valid."] = problems.slice(0, 1).map(describeProblem);
  const more = problems.length > 1 ? ` There ${problems.length > 2 ? "are" : "is"} ${problems.length - 1} more.` : "";
  return new Refusal(code, first + more, problems.slice(0, MAX_PROBLEMS));
}

export function invalidConfig(...problems: Problem[]): Refusal {
  return refuseProblems("invalid_config", problems);
}

export function isRefusal(error: unknown, code: ErrorCode): error is Refusal {
  return error instanceof Refusal && error.code === code;
}
