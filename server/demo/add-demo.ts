import { ROLES, type Role } from "@/lib/domain/access/principal";
import { createUser } from "@/lib/server/access/people/create-user";
import { toPerson } from "@/lib/server/access/sign-in/authenticate";
import { createTenant } from "@/lib/server/access/tenants/create-tenant";
import { contextFor, type Context, type Services } from "@/lib/server/context";
import { hmac } from "@/lib/server/platform/crypto/primitives";
import { SAMPLE_GROUP, Stage, StoryClock } from "./stage";
import { STORY_DAYS, tellStory } from "./story";

export type SampleAccount = { role: Role; email: string; name: string; password: string };

const TENANT = "Sample tenant";

/** Derived from the keyring: no two installations share a password, and each start can print it again. */
function sampleAccount({ keyring }: Services, role: Role): SampleAccount {
  const password = hmac(keyring.sessions.bytes, `sample password of ${role}`).slice(0, 16);
  return { role, email: `${role}@sample.example`, name: `Sample ${role}`, password };
}

async function populate(services: Services, clock: StoryClock): Promise<void> {
  const admin = await createTenant(services, { name: TENANT, isSample: true, admin: sampleAccount(services, "admin") });
  const asAdmin = contextFor(services, admin.tenantId, toPerson(admin));
  const add = async (role: Role): Promise<Context> =>
    contextFor(
      services,
      admin.tenantId,
      toPerson(await createUser(asAdmin, sampleAccount(services, role)), [
        { group: SAMPLE_GROUP, reason: "email at sample.example" },
      ]),
    );
  await tellStory(
    new Stage(clock, {
      admin: asAdmin,
      approver: await add("approver"),
      auditor: await add("auditor"),
      member: await add("member"),
    }),
  );
}

/** Adds the sample tenant unless it is there. It is one transaction, so an interrupted start leaves no half-told story. */
export async function addDemo(services: Services): Promise<SampleAccount[]> {
  if ((await services.db.tenant.count({ where: { isSample: true } })) === 0) {
    const clock = new StoryClock(services.now(), STORY_DAYS);
    await services.db.$transaction((tx) => populate({ ...services, db: tx, now: clock.now }, clock));
  }
  return ROLES.map((role) => sampleAccount(services, role));
}
