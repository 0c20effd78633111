import type { Person, Scope } from "@/lib/domain/access/principal";
import { contextFor, type Context, type Services } from "@/lib/server/context";
import { sha256 } from "@/lib/server/crypto/primitives";
import type { SessionKind, User } from "@/lib/server/db/generated/client";
import { PERSONAL_TOKEN_PREFIX } from "./start-session";

/** Recording every use would turn each read into a write. */
const LAST_USE_PRECISION_MS = 60_000;

function isWorthRecording(lastUsedAt: Date | null, now: Date): boolean {
  return lastUsedAt === null || now.getTime() - lastUsedAt.getTime() > LAST_USE_PRECISION_MS;
}

export function personOf({ id, email, name, role }: Pick<User, "id" | "email" | "name" | "role">): Person {
  return { type: "user", id, email, name, role, groups: [] };
}

/** The database is asked on every request, so a revocation or a change of role counts at once. */
export async function authenticateSession(
  services: Services,
  token: string,
  kind: SessionKind,
): Promise<Context | undefined> {
  const { db } = services;
  const now = services.now();
  const session = await db.session.findUnique({ where: { tokenHash: sha256(token), kind }, include: { user: true } });
  if (!session || session.expiresAt <= now || session.user.disabled) return undefined;
  if (isWorthRecording(session.lastUsedAt, now))
    await db.session.updateMany({ where: { id: session.id }, data: { lastUsedAt: now } });
  return { ...contextFor(services, session.user.tenantId, personOf(session.user)), session: { id: session.id, kind } };
}

async function authenticateKey(services: Services, token: string): Promise<Context | undefined> {
  const { db } = services;
  const now = services.now();
  const key = await db.apiKey.findUnique({ where: { tokenHash: sha256(token), revokedAt: null } });
  if (!key || (key.expiresAt && key.expiresAt <= now)) return undefined;
  if (isWorthRecording(key.lastUsedAt, now))
    await db.apiKey.updateMany({ where: { id: key.id }, data: { lastUsedAt: now } });
  const { id, name, appId, creatorId } = key;
  return contextFor(services, key.tenantId, {
    type: "api_key",
    id,
    name,
    scopes: key.scopes as Scope[],
    appId,
    creatorId,
  });
}

export function authenticateBearer(services: Services, token: string): Promise<Context | undefined> {
  return token.startsWith(PERSONAL_TOKEN_PREFIX)
    ? authenticateSession(services, token, "token")
    : authenticateKey(services, token);
}
