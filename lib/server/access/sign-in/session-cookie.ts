import { parse } from "cookie";
import { decode } from "next-auth/jwt";
import type { Context, Services } from "@/lib/server/context";
import type { Keyring } from "@/lib/server/platform/crypto/keyring";
import { runtime } from "@/lib/server/platform/runtime";
import { authenticateSession } from "./authenticate";

export function usesSecureCookies(): boolean {
  return runtime().settings.publicUrl?.startsWith("https:") ?? false;
}

/** Browsers share cookies between the ports of a host, so the name tells instances on one machine apart. */
export function cookieName(keyring: Keyring, purpose: string): string {
  return `${usesSecureCookies() ? "__Host-" : ""}gatebook.${keyring.sessions.id.slice(0, 8)}.${purpose}`;
}

export function cookieSecret(keyring: Keyring): string {
  return keyring.sessions.bytes.toString("base64");
}

/** The cookie is next-auth's encrypted token. It holds only a pointer to a session row, which the server can delete. */
export async function authenticateCookie(
  services: Services,
  headers: Pick<Headers, "get">,
): Promise<Context | undefined> {
  const token = parse(headers.get("cookie") ?? "")[cookieName(services.keyring, "session")];
  const claims = await decode({ token, secret: cookieSecret(services.keyring) }).catch(() => null);
  return typeof claims?.session === "string" ? authenticateSession(services, claims.session, "browser") : undefined;
}
