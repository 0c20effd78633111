import { Refusal } from "@/lib/domain/errors";
import { authenticateBearer } from "@/lib/server/access/sign-in/authenticate";
import { authenticateCookie } from "@/lib/server/access/sign-in/session-cookie";
import type { Context, Services } from "@/lib/server/context";
import { sha256 } from "@/lib/server/platform/crypto/primitives";

/** Browsers say where a request came from, and a page cannot forge that. Other clients send neither header. */
function isCrossSite({ headers }: Request, baseUrl: string | undefined): boolean {
  const [site, origin] = [headers.get("sec-fetch-site"), headers.get("origin")];
  if (site !== null) return site !== "same-origin";
  return origin !== null && origin !== baseUrl;
}

export async function identifyCaller(request: Request, services: Services, keyHeader?: string): Promise<Context> {
  if (keyHeader) {
    const ctx = await authenticateBearer(services, request.headers.get(keyHeader) ?? "");
    if (!ctx) throw new Refusal("unauthorized", `The key in ${keyHeader} is missing, unknown, expired or revoked.`);
    return ctx;
  }
  const authorization = request.headers.get("authorization");
  // A proxy in front may ask for a password of its own, which the browser then sends along.
  if (authorization !== null && !/^Basic /i.test(authorization)) {
    const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    const ctx = token && (await authenticateBearer(services, token));
    if (!ctx) throw new Refusal("unauthorized", "The token or key is unknown, expired or revoked.");
    return ctx;
  }
  const ctx = await authenticateCookie(services, request.headers);
  if (!ctx) throw new Refusal("unauthorized", "Sign in, or send a token or key as `Authorization: Bearer …`.");
  return ctx;
}

/** A browser sends its cookie along with whatever another site asks it to send. */
export function refuseCrossSite(request: Request, { session, origin }: Context): void {
  if (
    session?.kind === "browser" &&
    !["GET", "HEAD"].includes(request.method) &&
    isCrossSite(request, origin?.baseUrl)
  ) {
    throw new Refusal("forbidden", "A browser session can make changes only from Gatebook's own pages.");
  }
}

/** The metrics cover every tenant, so their key is the operator's and not an admin's. */
export function holdsMetricsKey({ headers }: Request, { settings }: Services): boolean {
  const key = settings?.metricsKey;
  // Comparing hashes keeps the time that it takes from telling how much was right.
  return key !== undefined && sha256(headers.get("authorization") ?? "") === sha256(`Bearer ${key}`);
}
