import { addMinutes } from "date-fns";
import { expect } from "vitest";
import { createUser } from "@/lib/server/access/people/create-user";
import { createTenant } from "@/lib/server/access/tenants/create-tenant";
import { summariseFloods } from "@/lib/server/audit/record-refusal";
import { outcomesOf, test } from "@/testing/database";
import { checkPassword } from "./check-password";
import { describeAttempt, settleAttempt } from "./password-limit";
import { startSession } from "./start-session";

const [email, password] = ["admin@example.com", "test-password"];
const from = (services, address) => ({ ...services, origin: { address, method: "POST", path: "/", startedAt: 0 } });
const guess = (services, times, tenant) =>
  outcomesOf(Array.from({ length: times }, () => checkPassword(services, { email, password: "wrong", tenant })));
const signIn = async (services, tenant) =>
  (await outcomesOf([checkPassword(services, { email, password, tenant })]))[0];

test("of guesses sent at once ten are answered, and only their address is locked out, for a while", async ({
  admin,
}) => {
  expect(await guess(from(admin, "2001:db8::1"), 14)).toEqual([
    ...Array(4).fill("rate_limited"),
    ...Array(10).fill("unauthorized"),
  ]);
  const neighbour = from(admin, "2001:db8::2");
  expect([await signIn(neighbour), await signIn(neighbour, "Test")]).toEqual(["rate_limited", "rate_limited"]);
  expect(await signIn(from(admin, "203.0.113.7"))).toBe("ok");
  expect(await signIn(neighbour)).toBe("rate_limited");
  expect(await signIn({ ...neighbour, now: () => addMinutes(new Date(), 15) })).toBe("ok");
});

test("a right password clears the count of its own account only", async ({ admin }) => {
  await guess(admin, 9);
  expect(await signIn(admin)).toBe("ok");
  await createTenant(admin, { name: "Second", admin: { email, password } });
  expect(await guess(admin, 9, "test")).not.toContain("rate_limited");
  expect(await signIn(admin, "second")).toBe("ok");
  expect(await guess(admin, 2, "test")).toEqual(["rate_limited", "unauthorized"]);
  expect(await signIn(admin, "second")).toBe("ok");
});

test("a flood becomes five events and one summary, also when two replicas close it", async ({ admin }) => {
  await guess(from(admin, "203.0.113.1"), 7);
  await guess(from(admin, "203.0.113.2"), 1);
  const details = async () =>
    (await admin.db.auditEvent.findMany({ where: { eventName: "session.refused" }, orderBy: { sequence: "asc" } })).map(
      ({ canonical }) => JSON.parse(JSON.parse(canonical).attachments[0].content),
    );
  await summariseFloods(admin);
  expect(await details()).toEqual(Array(5).fill({ method: "password" }));
  const later = { ...admin, now: () => addMinutes(new Date(), 1) };
  await Promise.all([summariseFloods(later), summariseFloods(later)]);
  expect((await details()).slice(5)).toEqual([
    { method: "password", coalesced: 3, since: expect.any(String), addresses: ["203.0.113.1", "203.0.113.2"] },
  ]);
});

const guessAt = (services, name) => checkPassword(services, { email: `${name}@example.com`, password: "wrong" });
const countFailure = (services, name) =>
  settleAttempt(services, describeAttempt(services, `${name}@example.com`), undefined);

test("of a spray over many emails twenty are answered, and then only those who work at that address get in", async ({
  admin,
}) => {
  const office = from(admin, "2001:db8::1");
  const newcomer = { email: "newcomer@example.com", password };
  await createUser(admin, { ...newcomer, name: "Test newcomer", role: "member" });
  await startSession(from(admin, "2001:db8::9"), await checkPassword(admin, { email, password }), {
    kind: "token",
    method: "password",
  });
  await Promise.all(Array.from({ length: 17 }, (_, index) => countFailure(office, `early${index}`)));
  expect(await outcomesOf(Array.from({ length: 6 }, (_, index) => guessAt(office, `late${index}`)))).toEqual([
    ...Array(3).fill("rate_limited"),
    ...Array(3).fill("unauthorized"),
  ]);
  expect(await outcomesOf([checkPassword(office, newcomer), guessAt(office, "admin")])).toEqual([
    "rate_limited",
    "rate_limited",
  ]);
  expect(await signIn(office)).toBe("ok");
  expect(await outcomesOf([guessAt(office, "another")])).toEqual(["rate_limited"]);
  const later = { ...office, now: () => addMinutes(new Date(), 15) };
  expect(
    await outcomesOf([checkPassword(later, newcomer), checkPassword(from(admin, "203.0.113.7"), newcomer)]),
  ).toEqual(["ok", "ok"]);

  await outcomesOf(Array.from({ length: 10 }, () => countFailure(office, "admin")));
  expect(await signIn(office)).toBe("rate_limited");
});

test("a hundred wrong passwords limit an address, also over fewer emails", async ({ admin }) => {
  const outcomes = await outcomesOf(
    Array.from({ length: 102 }, (_, index) => countFailure(admin, `person${index % 15}`)),
  );
  expect(outcomes.filter((outcome) => outcome === "ok")).toHaveLength(100);
  expect(await signIn(admin)).toBe("rate_limited");
});
