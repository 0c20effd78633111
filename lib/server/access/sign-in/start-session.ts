import { addDays } from "date-fns";
import { toActor } from "@/lib/domain/access/principal";
import { Refusal } from "@/lib/domain/errors";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Services } from "@/lib/server/context";
import { newToken } from "@/lib/server/platform/crypto/primitives";
import type { SessionKind, User } from "@/lib/server/platform/db/generated/client";

export const LIFETIME_DAYS: Record<SessionKind, number> = { browser: 7, token: 30 };
export const PERSONAL_TOKEN_PREFIX = "gbp_";

const CREDENTIALS = { password: "passwordHash", oidc: "oidcSubject" } as const;

type Owner = Pick<User, "id" | "tenantId" | "name" | "email"> & Partial<Pick<User, "passwordHash" | "oidcSubject">>;
export type IssuedToken = { token: string; expires_at: string };
type NewSession = { kind: SessionKind; method: "password" | "oidc" | "session"; name?: string; parentId?: string };

export async function startSession(
  services: Services,
  user: Owner,
  { kind, method, name, parentId }: NewSession,
): Promise<IssuedToken> {
  const { db, origin } = services;
  const { token, tokenHash } = newToken(PERSONAL_TOKEN_PREFIX);
  const createdAt = services.now();
  const expiresAt = addDays(createdAt, LIFETIME_DAYS[kind]);
  await transact({ db }, async (tx) => {
    // Whatever ends a person's sessions holds their row, so a credential that it withdrew is seen here.
    const current = await tx.user.update({ where: { id: user.id }, data: { lastSignInAt: createdAt } });
    const isWithdrawn =
      method === "session"
        ? (await tx.session.count({ where: { id: parentId, userId: user.id, expiresAt: { gt: createdAt } } })) === 0
        : current[CREDENTIALS[method]] !== user[CREDENTIALS[method]];
    if (current.disabled || isWithdrawn)
      throw new Refusal("unauthorized", "The account changed just now. Sign in again.");
    await tx.session.deleteMany({
      where: { userId: user.id, createdAt: { lte: addDays(createdAt, -2 * LIFETIME_DAYS.token) } },
    });
    await tx.invitation.deleteMany({ where: { userId: user.id } });
    const label = name ? scrub(name) : (origin?.userAgent ?? "");
    const session = await tx.session.create({
      data: { userId: user.id, kind, name: label, address: origin?.address, tokenHash, createdAt, expiresAt },
    });
    const acting = { ...services, tenantId: user.tenantId, actor: toActor(user) };
    const target = { id: session.id, name: user.email };
    recordEvent(tx, acting, { name: "session.started", target, details: { kind, method } });
  });
  return { token, expires_at: expiresAt.toISOString() };
}
