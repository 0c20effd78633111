import type { OAuthConfig } from "next-auth/providers/oauth";
import { z } from "zod";
import type { OidcSettings } from "@/lib/server/platform/settings";
import { identityFrom, type Claims, type Identity } from "./claims";

export const OIDC_PROVIDER = "oidc";

export const BASIC_SCOPES = "openid email profile";
const TIMEOUT_MS = 10_000;

export type OidcProfile = { sub: string; identity: Identity };

function discoveryUrl({ issuer }: OidcSettings): string {
  return `${issuer.replace(/\/$/, "")}/.well-known/openid-configuration`;
}

/** Some providers share groups only under a scope of that name, and others refuse a scope that they do not know. */
function chooseScopes({ scopes }: OidcSettings, discovery: unknown): string {
  const offered = z.object({ scopes_supported: z.array(z.string()) }).safeParse(discovery).data?.scopes_supported;
  return scopes ?? (offered?.includes("groups") ? `${BASIC_SCOPES} groups` : BASIC_SCOPES);
}

export async function scopesToAskFor(oidc: OidcSettings): Promise<string> {
  if (oidc.scopes) return oidc.scopes;
  const discovery = await fetch(discoveryUrl(oidc), { signal: AbortSignal.timeout(TIMEOUT_MS), cache: "no-store" })
    .then((response): Promise<unknown> => response.json())
    .catch(() => undefined);
  return chooseScopes(oidc, discovery);
}

const hasGroupsScope = (scopes: string): boolean => scopes.split(/\s+/).includes("groups");

/** `scope` is what this sign-in asks for. At its callback, it is given only if that was less than usual. */
export function oidcProvider(oidc: OidcSettings, scope?: string): OAuthConfig<OidcProfile> {
  return {
    id: OIDC_PROVIDER,
    name: "Single sign-on",
    type: "oauth",
    wellKnown: discoveryUrl(oidc),
    clientId: oidc.clientId,
    clientSecret: oidc.clientSecret,
    authorization: { params: { scope: scope ?? BASIC_SCOPES } },
    checks: ["pkce", "state", "nonce"],
    idToken: true,
    httpOptions: { timeout: TIMEOUT_MS },
    userinfo: {
      // Left alone, next-auth reads only the ID token, where a conforming provider puts no email.
      async request({ client, tokens }): Promise<OidcProfile> {
        const tokenSet = tokens as Exclude<Parameters<typeof client.userinfo>[0], string>;
        // Given the whole token set, the client also checks that both answers are about one subject.
        const userinfo: Claims = client.issuer.metadata.userinfo_endpoint ? await client.userinfo(tokenSet) : {};
        // The request passes through the browser, whose user can take a scope out of it. The answer says what was granted.
        const wanted = chooseScopes(oidc, client.issuer.metadata);
        const isScopeMissing = hasGroupsScope(wanted) && !hasGroupsScope(tokenSet.scope ?? scope ?? wanted);
        const identity = identityFrom(tokenSet.claims(), userinfo, oidc, isScopeMissing);
        return { sub: identity.subject, identity };
      },
    },
    profile: ({ sub }) => ({ id: sub }),
  };
}
