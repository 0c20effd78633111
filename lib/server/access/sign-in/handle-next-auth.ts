import { serialize } from "cookie";
import NextAuth from "next-auth";
import { decode } from "next-auth/jwt";
import { NextRequest } from "next/server";
import type { SignOnFailure } from "@/lib/domain/access/single-sign-on";
import type { Services } from "@/lib/server/context";
import { describeOrigin } from "@/lib/server/http/origin";
import { runtime, services as baseServices } from "@/lib/server/platform/runtime";
import type { OidcSettings } from "@/lib/server/platform/settings";
import { nextAuthOptions } from "./next-auth-options";
import { recordFailedSignOn } from "./oidc/admit-identity";
import { BASIC_SCOPES, OIDC_PROVIDER, scopesToAskFor } from "./oidc/provider";
import { cookieName, cookieSecret, usesSecureCookies } from "./session-cookie";

type Segment = { params: Promise<{ nextauth: string[] }> };

/** The cookie that marks a sign-in as the second try. It lasts as long as next-auth's state. */
const RETRY_COOKIE = { purpose: "retry", seconds: 900 };

/** next-auth has one code for every callback that it refuses. This only finds better words, after it has decided. */
async function whyRefused(
  { cookies, nextUrl: { searchParams } }: NextRequest,
  { keyring }: Services,
): Promise<SignOnFailure> {
  const name = cookieName(keyring, "state");
  const expected = await decode({ token: cookies.get(name)?.value, secret: cookieSecret(keyring), salt: name }).catch(
    () => null,
  );
  if (!expected || expected.value !== searchParams.get("state")) return "WrongState";
  if (searchParams.get("error") === "invalid_scope") return "ScopeRefused";
  return searchParams.has("error") ? "ProviderRefused" : "ProviderFailed";
}

function markRetry(response: Response, { keyring }: Services, isRetry: boolean): Response {
  const maxAge = isRetry ? RETRY_COOKIE.seconds : 0;
  const options = { httpOnly: true, sameSite: "lax", path: "/", secure: usesSecureCookies(), maxAge } as const;
  response.headers.append("set-cookie", serialize(cookieName(keyring, RETRY_COOKIE.purpose), "1", options));
  return response;
}

/** Keycloak lists every scope of the realm, and then refuses those that the client was not given. */
async function retryWithoutGroups(request: NextRequest, services: Services, oidc: OidcSettings): Promise<Response> {
  const [csrfToken = ""] = request.cookies.get(cookieName(services.keyring, "csrf"))?.value.split("|") ?? [];
  const start = new NextRequest(new URL(`/api/auth/signin/${OIDC_PROVIDER}`, request.url), {
    method: "POST",
    body: new URLSearchParams({ csrfToken }),
  });
  const segment = { params: Promise.resolve({ nextauth: ["signin", OIDC_PROVIDER] }) };
  const response = (await NextAuth(start, segment, nextAuthOptions(services, oidc, BASIC_SCOPES))) as Response;
  return markRetry(response, services, true);
}

async function finishSignOn(
  request: NextRequest,
  segment: Segment,
  services: Services,
  oidc: OidcSettings,
): Promise<Response> {
  const isRetry = request.cookies.has(cookieName(services.keyring, RETRY_COOKIE.purpose));
  const options = nextAuthOptions(services, oidc, isRetry ? BASIC_SCOPES : undefined);
  const response = (await NextAuth(request, segment, options)) as Response;
  if (/\/api\/auth\/(?:error|signin)\b/.test(response.headers.get("location") ?? "")) {
    const failure = await whyRefused(request, services);
    if (failure === "ScopeRefused" && !isRetry && !oidc.scopes) return retryWithoutGroups(request, services, oidc);
    await recordFailedSignOn(services, oidc, failure);
    response.headers.set("location", `/sign-in?error=${failure}`);
  }
  return response;
}

async function answer(request: NextRequest, segment: Segment): Promise<Response> {
  const services = { ...baseServices(), origin: describeOrigin(request) };
  const { oidc } = runtime().settings;
  const step = (await segment.params).nextauth.join("/");
  if (oidc && step === `callback/${OIDC_PROVIDER}`) return finishSignOn(request, segment, services, oidc);
  const isStart = oidc && step === `signin/${OIDC_PROVIDER}` && request.method === "POST";
  const options = nextAuthOptions(services, oidc, isStart ? await scopesToAskFor(oidc) : undefined);
  const response = (await NextAuth(request, segment, options)) as Response;
  return isStart ? markRetry(response, services, false) : response;
}

export async function handleNextAuth(request: NextRequest, segment: Segment): Promise<Response> {
  const response = await answer(request, segment);
  response.headers.set("cache-control", "no-store");
  return response;
}
