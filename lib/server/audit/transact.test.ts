import { expect } from "vitest";
import { test } from "@/testing/database";
import { recordEvent, transact } from "./transact";

const event = (name) => ({ name: "group.deleted", target: { id: name, name }, details: {} });
const recordedNames = async (db) =>
  (await db.auditEvent.findMany({ where: { eventName: "group.deleted" }, orderBy: { sequence: "asc" } })).map(
    ({ targetId }) => targetId,
  );

test("the ledger stays free until the work is done, also in a transaction inside another", async ({ admin }) => {
  await transact(admin, async (outer) => {
    recordEvent(outer, admin, event("outer"));
    await transact({ db: outer }, async (inner) => recordEvent(inner, admin, event("inner")));
    await transact(admin, async (other) => recordEvent(other, admin, event("overtaking")));
  });
  expect(await recordedNames(admin.db)).toEqual(["overtaking", "outer", "inner"]);
});

test("the events of work that fails are dropped with it", async ({ admin }) => {
  await transact(admin, async (outer) => {
    const failing = transact({ db: outer }, async (inner) => {
      recordEvent(inner, admin, event("failed"));
      throw new Error("Refused");
    });
    await expect(failing).rejects.toThrow("Refused");
    recordEvent(outer, admin, event("kept"));
  });
  expect(await recordedNames(admin.db)).toEqual(["kept"]);
});
