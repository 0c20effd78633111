import type { Membership } from "@/lib/domain/access/groups";
import type { KeyHolder, Person, Principal, Scope } from "@/lib/domain/access/principal";
import { findMemberships } from "@/lib/server/access/groups/memberships";
import { contextFor, type Acting, type Context, type Services } from "@/lib/server/context";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import { asModel, prepared } from "@/lib/server/platform/db/database";
import type { ApiKey, Session, SessionKind, User } from "@/lib/server/platform/db/generated/client";
import { recordRefusedSignIn } from "./refuse-sign-in";
import { PERSONAL_TOKEN_PREFIX } from "./start-session";

/** Recording every use would turn each read into a write. */
const LAST_USE_PRECISION_MS = 60_000;

function isWorthRecording(lastUsedAt: Date | null, now: Date): boolean {
  return lastUsedAt === null || now.getTime() - lastUsedAt.getTime() > LAST_USE_PRECISION_MS;
}

export function toPerson(
  { id, email, name, role }: Pick<User, "id" | "email" | "name" | "role">,
  memberships: Membership[] = [],
): Person {
  const groups = memberships.filter(({ isUnconfirmed }) => !isUnconfirmed).map(({ group }) => group);
  const unconfirmedGroups = memberships.filter(({ isUnconfirmed }) => isUnconfirmed).map(({ group }) => group);
  return { type: "user", id, email, name, role, groups, unconfirmedGroups };
}

function toKeyHolder({ id, name, scopes, appId, creatorId }: ApiKey): KeyHolder {
  return { type: "api_key", id, name, scopes: scopes as Scope[], appId, creatorId };
}

/** The database is asked on every request, so a revocation or a change of role counts at once. */
export async function authenticateSession(
  services: Services,
  token: string,
  kind: SessionKind,
): Promise<Context | undefined> {
  const { db } = services;
  const now = services.now();
  // Every call starts with this, and Prisma would make two queries of it.
  const [session] = await db.$queryRaw<
    (Pick<Session, "id" | "expiresAt" | "lastUsedAt"> & { user: object })[]
  >(prepared`
    SELECT s.id, expires_at AS "expiresAt", last_used_at AS "lastUsedAt", to_jsonb(u) - 'password_hash' AS user
    FROM sessions s JOIN users u ON u.id = user_id WHERE token_hash = ${sha256(token)} AND kind::text = ${kind}`);
  if (!session) return undefined;
  const user = asModel<Omit<User, "passwordHash" | "createdAt" | "serial">>(session.user);
  if (session.expiresAt <= now || user.disabled) {
    const refusal = {
      method: "token",
      code: "expired",
      message: "The personal token has expired or was ended.",
    } as const;
    if (kind === "token")
      await recordRefusedSignIn(services, {
        ...refusal,
        tenantId: user.tenantId,
        target: { id: user.id, name: user.email },
      });
    return undefined;
  }
  if (isWorthRecording(session.lastUsedAt, now))
    await db.session.updateMany({ where: { id: session.id }, data: { lastUsedAt: now } });
  // Access rules bind only members, so nobody else pays for looking up groups.
  const memberships = user.role === "member" ? await findMemberships(db, user) : [];
  return { ...contextFor(services, user.tenantId, toPerson(user, memberships)), session: { id: session.id, kind } };
}

async function authenticateKey(services: Services, token: string): Promise<Context | undefined> {
  const { db } = services;
  const now = services.now();
  const [row] = await db.$queryRaw<object[]>(prepared`SELECT * FROM api_keys WHERE token_hash = ${sha256(token)}`);
  if (!row) return undefined;
  const key = asModel<ApiKey>(row);
  if (key.revokedAt || (key.expiresAt && key.expiresAt <= now)) {
    const code = key.revokedAt ? "revoked" : "expired";
    await recordRefusedSignIn(services, {
      tenantId: key.tenantId,
      method: "key",
      target: key,
      code,
      message: `The key is ${code}.`,
    });
    return undefined;
  }
  if (isWorthRecording(key.lastUsedAt, now))
    await db.apiKey.updateMany({ where: { id: key.id }, data: { lastUsedAt: now } });
  return contextFor(services, key.tenantId, toKeyHolder(key));
}

/** The person or key as they stand now, for work that is done in their name. There is none once they are shut out. */
export async function findPrincipal({ db, tenantId, now }: Acting, id: string): Promise<Principal | undefined> {
  const user = await db.user.findFirst({ where: { id, tenantId, disabled: false } });
  if (user) return toPerson(user, await findMemberships(db, user));
  const key = await db.apiKey.findFirst({ where: { id, tenantId, revokedAt: null } });
  return key && !(key.expiresAt && key.expiresAt <= now()) ? toKeyHolder(key) : undefined;
}

export function authenticateBearer(services: Services, token: string): Promise<Context | undefined> {
  return token.startsWith(PERSONAL_TOKEN_PREFIX)
    ? authenticateSession(services, token, "token")
    : authenticateKey(services, token);
}
