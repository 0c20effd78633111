import { ERROR_BODIES } from "@/lib/contracts/errors";
import { RateLimited, Refusal, STATUS_BY_CODE } from "@/lib/domain/errors";
import { hasCallerLeft } from "@/lib/server/platform/db/cancellation";
import { outageOf, type Outage } from "@/lib/server/platform/db/outages";
import { describeFault, log } from "@/lib/server/platform/log";
import { encodeRpcStatus, isProtobuf, PROTOBUF } from "./otlp-status";

const OUTAGES: Record<Outage, string> = {
  locked: "The request waited too long for a lock that other work holds in the database.",
  busy: "Every connection to the database is in use, by slow work or by work that waits for a lock.",
  slow: "The database took too long over the request, which was rolled back.",
  unconfirmed: "The database did not confirm the write in time, as happens while a synchronous standby is missing.",
  readOnly: "The database is read-only, as it is for a moment in a failover.",
  away: "The database cannot be reached.",
};

export function unavailable(outage: Outage): Refusal {
  return new Refusal("unavailable", `${OUTAGES[outage]} Try again shortly.`);
}

function refusalFrom(error: unknown, requestId: string): Refusal {
  if (error instanceof Refusal) return error;
  const outage = outageOf(error);
  if (!hasCallerLeft()) log.error({ request_id: requestId, outage, fault: describeFault(error) }, "A request failed");
  return outage
    ? unavailable(outage)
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
