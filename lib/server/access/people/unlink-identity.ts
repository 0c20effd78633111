import { Refusal } from "@/lib/domain/errors";
import { endSessions } from "@/lib/server/access/sign-in/end-sessions";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Context } from "@/lib/server/context";
import { lockPerson } from "./lock-people";

/** Lets the next identity with this verified email take the account, as when it was made anew at the provider. */
export async function unlinkIdentity(ctx: Context, id: string): Promise<void> {
  await transact(ctx, async (tx) => {
    const user = await lockPerson(tx, ctx, id);
    if (user.oidcSubject === null) throw new Refusal("not_found", "This person has no single sign-on identity.");
    await tx.user.update({
      where: { id },
      data: { oidcIssuer: null, oidcSubject: null, idpGroups: [], unknownGroups: null },
    });
    await endSessions(tx, { userId: id });
    recordEvent(tx, ctx, { name: "user.identity_unlinked", target: { id, name: user.email }, details: {} });
  });
}
