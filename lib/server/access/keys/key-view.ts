import type { ApiKey } from "@/lib/contracts/keys";
import type { Scope } from "@/lib/domain/access/principal";
import type { Prisma } from "@/lib/server/platform/db/generated/client";

export const KEY_PARTS = {
  app: { select: { name: true } },
  creator: { select: { email: true, disabled: true } },
} as const;

export function keyView(key: Prisma.ApiKeyGetPayload<{ include: typeof KEY_PARTS }>): ApiKey {
  return {
    id: key.id,
    name: key.name,
    scopes: key.scopes as Scope[],
    app: key.app?.name ?? null,
    created_by: key.creator.email,
    creator_disabled: key.creator.disabled,
    created_at: key.createdAt.toISOString(),
    expires_at: key.expiresAt?.toISOString() ?? null,
    last_used_at: key.lastUsedAt?.toISOString() ?? null,
  };
}
