import { ANONYMOUS } from "@/lib/domain/access/principal";
import { recordRefusal } from "@/lib/server/audit/record-refusal";
import type { Services } from "@/lib/server/context";

/** An email that has no account is not recorded: it could be a password in the wrong field. */
const NO_ACCOUNT = { id: "unknown", name: "An unknown account" };

type RefusedSignIn = {
  tenantId: string;
  method: "password" | "oidc" | "token" | "key";
  target?: { id: string; name: string };
  claimed?: { subject: string; email: string | null };
  code: string;
  message: string;
};

export function recordRefusedSignIn(
  services: Services,
  { tenantId, method, target = NO_ACCOUNT, claimed, code, message }: RefusedSignIn,
): Promise<void> {
  return recordRefusal(
    { ...services, tenantId, actor: ANONYMOUS },
    {
      name: "session.refused",
      target: { id: target.id, name: target.name },
      details: { method, claimed },
      reason: { code, message },
    },
  );
}
