import { isDeepStrictEqual } from "node:util";
import { toActor } from "@/lib/domain/access/principal";
import { SIGN_ON_FAILURES, type SignOnFailure } from "@/lib/domain/access/single-sign-on";
import { lockPeople } from "@/lib/server/access/people/lock-people";
import { endSessions } from "@/lib/server/access/sign-in/end-sessions";
import { recordRefusedSignIn } from "@/lib/server/access/sign-in/refuse-sign-in";
import type { NewEvent } from "@/lib/server/audit/append-event";
import { recordEvent, transact, type AuditedTransaction } from "@/lib/server/audit/transact";
import type { Services } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { User } from "@/lib/server/platform/db/generated/client";
import type { OidcSettings } from "@/lib/server/platform/settings";
import type { Identity } from "./claims";

export type Admission = { failure: SignOnFailure; user?: User } | { failure?: undefined; user: User };

async function tenantFor({ db }: Services, { tenant }: OidcSettings): Promise<string | undefined> {
  const where = tenant ? { handle: tenant.toLowerCase() } : { isSample: false };
  return (await db.tenant.findFirst({ where, orderBy: { createdAt: "asc" } }))?.id;
}

/** The event for what the provider now says differently of a person, if it does. */
function updateEvents(before: User, after: User): NewEvent[] {
  const fields = { email: "email", name: "name", idp_groups: "idpGroups", unknown_groups: "unknownGroups" } as const;
  const changes = Object.entries(fields)
    .filter(([, field]) => !isDeepStrictEqual(before[field], after[field]))
    .map(([name, field]) => [name, { from: before[field], to: after[field] }] as const);
  return changes.length > 0
    ? [{ name: "user.updated", target: { id: after.id, name: after.email }, details: Object.fromEntries(changes) }]
    : [];
}

/** The admin who added an account may know its password or have used its invitation. Nobody added the first account. */
async function dropOtherCredentials(tx: Transaction, { id, tenantId, serial }: User): Promise<void> {
  if ((await tx.user.count({ where: { tenantId, serial: { lt: serial } } })) === 0) return;
  await tx.user.update({ where: { id }, data: { passwordHash: null } });
  await tx.invitation.deleteMany({ where: { userId: id } });
  await endSessions(tx, { userId: id });
}

/** The issuer and subject say who someone is. An email only finds their account the first time, and only if verified. */
async function findOrCreate(
  tx: AuditedTransaction,
  services: Services,
  tenantId: string,
  identity: Identity,
): Promise<Admission> {
  const { issuer, subject, name, groups, unknownGroups } = identity;
  const link = { oidcIssuer: issuer, oidcSubject: subject };
  const email = identity.isEmailVerified ? identity.email : undefined;
  await lockPeople(tx, tenantId);
  const known = await tx.user.findFirst({ where: { tenantId, ...link } });
  const holder = email ? await tx.user.findFirst({ where: { tenantId, email } }) : null;
  // Providers hand a leaver's address to the next person of that name.
  if (!known && holder?.oidcIssuer === issuer) return { failure: "OtherIdentity", user: holder };
  const existing = known ?? holder;
  if (existing?.disabled) return { failure: "Disabled", user: existing };

  const newUser = email && {
    tenantId,
    email,
    name: name ?? email.slice(0, email.indexOf("@")),
    createdAt: services.now(),
  };
  const before = existing ?? (newUser ? await tx.user.create({ data: { ...newUser, role: "member" } }) : null);
  if (!before) return { failure: identity.email ? "UnverifiedEmail" : "NoEmail" };
  const user = await tx.user.update({
    where: { id: before.id },
    data: { ...link, name, idpGroups: groups, unknownGroups, email: holder ? undefined : email },
  });
  if (existing && !known) await dropOtherCredentials(tx, user);

  const target = { id: user.id, name: user.email };
  const events = updateEvents(before, user);
  if (!known) events.unshift({ name: "user.identity_linked", target, details: { issuer, subject } });
  if (!existing) events.unshift({ name: "user.created", target, details: { role: user.role, invited: false } });
  for (const event of events) recordEvent(tx, { ...services, tenantId, actor: toActor(user) }, event);
  return { user };
}

export async function recordFailedSignOn(
  services: Services,
  oidc: OidcSettings,
  code: SignOnFailure,
  user?: User,
  identity?: Identity,
): Promise<void> {
  const tenantId = await tenantFor(services, oidc);
  const target = user && { id: user.id, name: user.email };
  if (tenantId)
    await recordRefusedSignIn(services, {
      tenantId,
      method: "oidc",
      target,
      claimed: identity && { subject: identity.subject.slice(0, 255), email: identity.email ?? null },
      code,
      message: SIGN_ON_FAILURES[code],
    });
}

export async function admitIdentity(services: Services, oidc: OidcSettings, identity: Identity): Promise<Admission> {
  const tenantId = await tenantFor(services, oidc);
  if (!tenantId) return { failure: "NoTenant" };
  const admission = await transact(services, (tx) => findOrCreate(tx, services, tenantId, identity));
  if (admission.failure) await recordFailedSignOn(services, oidc, admission.failure, admission.user, identity);
  return admission;
}
