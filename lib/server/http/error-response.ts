import { RateLimited, Refusal, STATUS_BY_CODE } from "@/lib/domain/errors";
import { isUnreachable } from "@/lib/server/db/database";
import { describeFault, log } from "@/lib/server/log";

function refusalFrom(error: unknown, requestId: string): Refusal {
  if (error instanceof Refusal) return error;
  log.error({ request_id: requestId, fault: describeFault(error) }, "A request failed");
  return isUnreachable(error)
    ? new Refusal("unavailable", "The database cannot be reached. Try again shortly.")
    : new Refusal("internal", "Something went wrong on the server. Its log has the details under this request's id.");
}

export function errorResponse(error: unknown, requestId: string): Response {
  const { code, message, details } = refusalFrom(error, requestId);
  const headers = new Headers();
  if (code === "unauthorized") headers.set("www-authenticate", "Bearer");
  if (error instanceof RateLimited) headers.set("retry-after", String(error.retryAfterSeconds));
  return Response.json(
    { error: { code, message, details }, request_id: requestId },
    { status: STATUS_BY_CODE[code], headers },
  );
}
