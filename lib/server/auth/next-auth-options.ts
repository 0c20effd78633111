import type { AuthOptions, CookieOption } from "next-auth";
import CredentialsProvider from "next-auth/providers/credentials";
import { credentials } from "@/lib/contracts/accounts";
import { Refusal } from "@/lib/domain/errors";
import type { Services } from "@/lib/server/context";
import { describeFault, log } from "@/lib/server/log";
import { authenticateSession } from "./authenticate";
import { checkPassword } from "./check-password";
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

/** Made for each request, so that a sign-in's audit event knows where it came from. */
export function nextAuthOptions(services: Services): AuthOptions {
  const cookie = (purpose: string): CookieOption => ({
    name: cookieName(services.keyring, purpose),
    options: { httpOnly: true, sameSite: "lax", path: "/", secure: usesSecureCookies() },
  });
  const sessionOf = (token: unknown): ReturnType<typeof authenticateSession> =>
    authenticateSession(services, String(token), "browser");

  return {
    secret: cookieSecret(services.keyring),
    session: { strategy: "jwt", maxAge: LIFETIME_DAYS.browser * 24 * 60 * 60 },
    cookies: { sessionToken: cookie("session"), csrfToken: cookie("csrf"), callbackUrl: cookie("callback") },
    pages: { signIn: "/sign-in", error: "/sign-in" },
    providers: [
      CredentialsProvider({
        credentials: { email: {}, password: {}, tenant: {} },
        authorize: (form) => signInWithPassword(services, form ?? {}),
      }),
    ],
    callbacks: {
      jwt: ({ token, account, user }) => (account ? { session: user.id } : token),
      session: async ({ session, token }) => {
        const actor = (await sessionOf(token.session))?.actor;
        return { expires: session.expires, user: actor && { name: actor.name, email: actor.email } };
      },
    },
    events: {
      signOut: async ({ token }) => {
        const ctx = await sessionOf(token.session);
        if (ctx?.session) await endSession(ctx, ctx.session.id);
      },
    },
    // Its default logger prints whole requests and tokens.
    logger: {
      error: (code) => log.warn({ code }, "next-auth refused a request"),
      warn: () => undefined,
      debug: () => undefined,
    },
  };
}
