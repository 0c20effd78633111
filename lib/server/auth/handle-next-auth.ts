import NextAuth from "next-auth";
import { decode } from "next-auth/jwt";
import type { NextRequest } from "next/server";
import type { SignOnFailure } from "@/lib/domain/access/single-sign-on";
import type { Services } from "@/lib/server/context";
import { originOf } from "@/lib/server/http/origin";
import { runtime, services as baseServices } from "@/lib/server/runtime";
import { nextAuthOptions } from "./next-auth-options";
import { recordFailedSignOn } from "./oidc/admit-identity";
import { OIDC_PROVIDER, scopesToAskFor } from "./oidc/provider";
import { cookieName, cookieSecret } from "./session-cookie";

type Segment = { params: Promise<{ nextauth: string[] }> };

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
  return searchParams.has("error") ? "ProviderRefused" : "ProviderFailed";
}

export async function handleNextAuth(request: NextRequest, segment: Segment): Promise<Response> {
  const services = { ...baseServices(), origin: originOf(request) };
  const { oidc } = runtime().settings;
  const step = (await segment.params).nextauth.join("/");
  const scopes =
    oidc && step === `signin/${OIDC_PROVIDER}` && request.method === "POST" ? await scopesToAskFor(oidc) : undefined;
  const response = (await NextAuth(request, segment, nextAuthOptions(services, oidc, scopes))) as Response;
  response.headers.set("cache-control", "no-store");

  const isRefusedCallback =
    step === `callback/${OIDC_PROVIDER}` &&
    /\/api\/auth\/(?:error|signin)\b/.test(response.headers.get("location") ?? "");
  if (oidc && isRefusedCallback) {
    const failure = await whyRefused(request, services);
    await recordFailedSignOn(services, oidc, failure);
    response.headers.set("location", `/sign-in?error=${failure}`);
  }
  return response;
}
