import type { AuthOptions, CookieOption } from "next-auth";
import CredentialsProvider from "next-auth/providers/credentials";
import { credentials } from "@/lib/contracts/accounts";
import { safeDestination } from "@/lib/domain/access/destination";
import { Refusal } from "@/lib/domain/errors";
import type { Services } from "@/lib/server/context";
import { describeFault, log } from "@/lib/server/platform/log";
import type { OidcSettings } from "@/lib/server/platform/settings";
import { authenticateSession } from "./authenticate";
import { checkPassword } from "./check-password";
import { admitIdentity } from "./oidc/admit-identity";
import { OIDC_PROVIDER, oidcProvider, type OidcProfile } from "./oidc/provider";
import { endSession } from "./own-sessions";
import { cookieName, cookieSecret, usesSecureCookies } from "./session-cookie";
import { LIFETIME_DAYS, startSession } from "./start-session";

/** next-auth hands the error's message to the browser, so only a refusal's may get through. */
async function signInWithPassword(
  services: Services,
  form: Record<string, string | undefined>,
): Promise<{ id: string }> {
  const input = credentials.safeParse({ email: form.email, password: form.password, tenant: form.tenant || undefined });
  if (!input.success) throw new Error("The email or the password is wrong.");
  try {
    const user = await checkPassword(services, input.data);
    return { id: (await startSession(services, user, { kind: "browser", method: "password" })).token };
  } catch (error) {
    if (error instanceof Refusal)
      throw new Error(error.code === "invalid_request" ? "TenantNeeded" : error.message, { cause: error });
    log.error({ fault: describeFault(error) }, "Sign-in failed");
    throw new Error("Signing in is not possible right now. Try again shortly.", { cause: error });
  }
}

/** The part of an error that names its cause, such as invalid_client or ECONNREFUSED. The rest may quote a token. */
function causeIn(metadata: Error | { error: Error }): string | undefined {
  const { message = "" } =
    "error" in metadata && typeof metadata.error === "object" ? metadata.error : (metadata as Partial<Error>);
  return /^[a-z]+(?:_[a-z]+)+\b|\bE[A-Z_]{4,20}\b|^[\w ]{1,30} mismatch|timed out|certificate/.exec(message)?.[0];
}

/** Made for each request, so that a sign-in's audit event knows where it came from. */
export function nextAuthOptions(services: Services, oidc?: OidcSettings, oidcScopes?: string): AuthOptions {
  let signedOnSession: string | undefined;
  const cookie = (purpose: string): CookieOption => ({
    name: cookieName(services.keyring, purpose),
    options: { httpOnly: true, sameSite: "lax", path: "/", secure: usesSecureCookies() },
  });
  const findSession = (token: unknown): ReturnType<typeof authenticateSession> =>
    authenticateSession(services, String(token), "browser");

  return {
    secret: cookieSecret(services.keyring),
    session: { strategy: "jwt", maxAge: LIFETIME_DAYS.browser * 24 * 60 * 60 },
    cookies: {
      sessionToken: cookie("session"),
      csrfToken: cookie("csrf"),
      callbackUrl: cookie("callback"),
      state: cookie("state"),
      nonce: cookie("nonce"),
      pkceCodeVerifier: cookie("pkce"),
    },
    pages: { signIn: "/sign-in", error: "/sign-in" },
    providers: [
      CredentialsProvider({
        credentials: { email: {}, password: {}, tenant: {} },
        authorize: (form) => signInWithPassword(services, form ?? {}),
      }),
      ...(oidc ? [oidcProvider(oidc, oidcScopes)] : []),
    ],
    callbacks: {
      signIn: async ({ account, profile }) => {
        if (!oidc || account?.provider !== OIDC_PROVIDER) return true;
        try {
          const { user, failure } = await admitIdentity(services, oidc, (profile as OidcProfile).identity);
          if (failure) return `/sign-in?error=${failure}`;
          signedOnSession = (await startSession(services, user, { kind: "browser", method: "oidc" })).token;
          return true;
        } catch (error) {
          log.error({ fault: describeFault(error) }, "Single sign-on failed");
          return false;
        }
      },
      redirect: ({ url, baseUrl }) =>
        baseUrl + safeDestination(url.startsWith(`${baseUrl}/`) ? url.slice(baseUrl.length) : url),
      jwt: ({ token, account, user }) => (account ? { session: signedOnSession ?? user.id } : token),
      session: async ({ session, token }) => {
        const actor = (await findSession(token.session))?.actor;
        return { expires: session.expires, user: actor && { name: actor.name, email: actor.email } };
      },
    },
    events: {
      signOut: async ({ token }) => {
        const ctx = await findSession(token.session);
        if (ctx?.session) await endSession(ctx, ctx.session.id);
      },
    },
    // Its default logger prints whole requests and tokens.
    logger: {
      error: (code, metadata) => log.warn({ code, cause: causeIn(metadata) }, "next-auth refused a request"),
      warn: () => undefined,
      debug: () => undefined,
    },
  };
}
