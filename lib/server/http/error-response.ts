import { ERROR_BODIES } from "@/lib/contracts/errors";
import { RateLimited, Refusal, STATUS_BY_CODE } from "@/lib/domain/errors";
import { hasCallerLeft } from "@/lib/server/platform/db/cancellation";
import { isUnreachable } from "@/lib/server/platform/db/database";
import { describeFault, log } from "@/lib/server/platform/log";
import { encodeRpcStatus, isProtobuf, PROTOBUF } from "./otlp-status";

export function databaseAway(): Refusal {
  return new Refusal("unavailable", "The database cannot be reached. Try again shortly.");
}

function refusalFrom(error: unknown, requestId: string): Refusal {
  if (error instanceof Refusal) return error;
  if (!hasCallerLeft()) log.error({ request_id: requestId, fault: describeFault(error) }, "A request failed");
  return isUnreachable(error)
    ? databaseAway()
    : new Refusal("internal", "Something went wrong on the server. Its log has the details under this request's id.");
}

/** The last line of a log export that fails after its answer has begun. */
export function errorLine(error: unknown, requestId = ""): string {
  return `${JSON.stringify(ERROR_BODIES["log-export"](refusalFrom(error, requestId), requestId))}\n`;
}

export function errorResponse(
  error: unknown,
  requestId: string,
  shape: keyof typeof ERROR_BODIES = "own",
  request?: Request,
): Response {
  const refusal = refusalFrom(error, requestId);
  const { code } = refusal;
  const headers = new Headers();
  if (code === "unauthorized") headers.set("www-authenticate", "Bearer");
  if (code === "unavailable") headers.set("retry-after", "1");
  if (error instanceof RateLimited) headers.set("retry-after", String(error.retryAfterSeconds));
  if (shape === "log-export") {
    headers.set("content-type", "application/x-ndjson");
    return new Response(errorLine(refusal, requestId), { status: STATUS_BY_CODE[code], headers });
  }
  if (shape === "otlp" && isProtobuf(request)) {
    headers.set("content-type", PROTOBUF);
    return new Response(encodeRpcStatus(ERROR_BODIES.otlp(refusal, requestId)), {
      status: STATUS_BY_CODE[code],
      headers,
    });
  }
  return Response.json(ERROR_BODIES[shape](refusal, requestId), { status: STATUS_BY_CODE[code], headers });
}
