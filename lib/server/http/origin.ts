import { scrub } from "@/lib/domain/secrets/find-in-text";
import type { Origin } from "@/lib/server/context";
import { BASE_URL_HEADER, CLIENT_ADDRESS_HEADER, REQUEST_ID_HEADER } from "./internal-headers";

const MAX_RECORDED_LENGTH = 300;

export function describeOrigin({ method, url, headers }: Pick<Request, "method" | "url" | "headers">): Origin {
  const userAgent = headers.get("user-agent");
  return {
    id: readRequestId({ headers }),
    method,
    path: scrub(new URL(url).pathname).slice(0, MAX_RECORDED_LENGTH),
    address: headers.get(CLIENT_ADDRESS_HEADER) || null,
    userAgent: userAgent && scrub(userAgent).slice(0, MAX_RECORDED_LENGTH),
    baseUrl: headers.get(BASE_URL_HEADER) ?? "",
    gateway: headers.get("x-gatebook-gateway") ?? undefined,
    startedAt: performance.now(),
  };
}

export function readRequestId({ headers }: Pick<Request, "headers">): string {
  return headers.get(REQUEST_ID_HEADER) ?? "";
}
