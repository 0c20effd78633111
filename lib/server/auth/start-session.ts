import { addDays } from "date-fns";
import { actorOf } from "@/lib/domain/access/principal";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { appendEvent } from "@/lib/server/audit/append-event";
import type { Services } from "@/lib/server/context";
import { newToken } from "@/lib/server/crypto/primitives";
import type { SessionKind } from "@/lib/server/db/generated/client";

export const LIFETIME_DAYS: Record<SessionKind, number> = { browser: 7, token: 30 };
export const PERSONAL_TOKEN_PREFIX = "gbp_";

type Owner = { id: string; tenantId: string; name: string; email: string };
type NewSession = { kind: SessionKind; method: "password" | "oidc" | "session"; name?: string };

export async function startSession(
  services: Services,
  user: Owner,
  { kind, method, name }: NewSession,
): Promise<{ token: string; expires_at: string }> {
  const { db, origin } = services;
  const { token, tokenHash } = newToken(PERSONAL_TOKEN_PREFIX);
  const createdAt = services.now();
  const expiresAt = addDays(createdAt, LIFETIME_DAYS[kind]);
  await db.$transaction(async (tx) => {
    await tx.session.deleteMany({
      where: { userId: user.id, createdAt: { lte: addDays(createdAt, -2 * LIFETIME_DAYS.token) } },
    });
    await tx.user.update({ where: { id: user.id }, data: { lastSignInAt: createdAt } });
    await tx.invitation.deleteMany({ where: { userId: user.id } });
    const label = name ? scrub(name) : (origin?.userAgent ?? "");
    const session = await tx.session.create({
      data: { userId: user.id, kind, name: label, address: origin?.address, tokenHash, createdAt, expiresAt },
    });
    const acting = { ...services, tenantId: user.tenantId, actor: actorOf(user) };
    const target = { id: session.id, name: user.email };
    await appendEvent(tx, acting, { name: "session.started", target, details: { kind, method } });
  });
  return { token, expires_at: expiresAt.toISOString() };
}
