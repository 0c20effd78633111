import { addDays } from "date-fns";
import type { Answer, Body } from "@/lib/contracts/endpoints";
import { isRefusal, Refusal } from "@/lib/domain/errors";
import type { Services } from "@/lib/server/context";
import { newToken, sha256 } from "@/lib/server/platform/crypto/primitives";
import type { Transaction } from "@/lib/server/platform/db/database";
import { createTenant, type NewTenant } from "./create-tenant";

const LINK_DAYS = 1;

/** The sample tenant does not count: trying the demo must not use up the set-up. */
export async function needsSetup(db: Transaction): Promise<boolean> {
  return (await db.tenant.count({ where: { isSample: false } })) === 0;
}

export async function hasTenants(db: Transaction): Promise<boolean> {
  return (await db.tenant.count()) > 0;
}

export async function issueSetupToken({ db, now }: Services): Promise<string> {
  const { token, tokenHash } = newToken();
  await db.setupLink.create({ data: { tokenHash, expiresAt: addDays(now(), LINK_DAYS) } });
  return token;
}

export async function isSetupTokenValid({ db, now }: Services, token: string): Promise<boolean> {
  const link = await db.setupLink.findUnique({ where: { tokenHash: sha256(token), expiresAt: { gt: now() } } });
  return link !== null && (await needsSetup(db));
}

export async function completeSetup(
  services: Services,
  input: Body<"completeSetup">,
): Promise<Answer<"completeSetup">> {
  const spent = new Refusal("unauthorized", "This set-up link has been used or has expired.");
  if (!(await isSetupTokenValid(services, input.token))) throw spent;
  await createTenant(services, { name: input.tenant, admin: input }, async (tx) => {
    // Of two people who set up at once, the second finds no link left to delete.
    if ((await tx.setupLink.deleteMany()).count === 0) throw spent;
  });
  return { email: input.email, tenant: input.tenant };
}

export async function createDefaultTenant(services: Services, admin: NewTenant["admin"]): Promise<void> {
  try {
    await createTenant(services, { name: "default", admin });
  } catch (error) {
    // Another replica started at the same moment.
    if (!isRefusal(error, "already_exists")) throw error;
  }
}
