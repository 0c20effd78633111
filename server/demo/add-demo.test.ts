import { differenceInDays } from "date-fns";
import { expect } from "vitest";
import { ROLES } from "@/lib/domain/access/principal";
import { FORMAT_NAMES } from "@/lib/domain/formats/names";
import { REQUEST_STATUSES } from "@/lib/domain/requests";
import { checkPassword } from "@/lib/server/access/sign-in/check-password";
import { needsSetup } from "@/lib/server/access/tenants/first-tenant";
import { test } from "@/testing/database";
import { addDemo } from "./add-demo";

test("the demo has every role, format and status over weeks, and is added once", async ({ services }) => {
  const { db } = services;
  const accounts = await addDemo(services);
  const signedIn = await Promise.all(
    accounts.map(({ email, password }) => checkPassword(services, { email, password })),
  );
  expect(signedIn.map(({ role }) => role)).toEqual(ROLES);
  expect(new Set((await db.app.findMany()).map(({ format }) => format))).toEqual(new Set(FORMAT_NAMES));
  expect(new Set((await db.changeRequest.findMany()).map(({ status }) => status))).toEqual(new Set(REQUEST_STATUSES));

  const versions = await db.version.findMany({ orderBy: { createdAt: "asc" } });
  expect(differenceInDays(versions.at(-1).createdAt, versions[0].createdAt)).toBeGreaterThanOrEqual(21);
  expect(await db.auditEvent.count({ where: { targetType: "config" } })).toBe(versions.length);

  expect(await addDemo(services)).toEqual(accounts);
  expect(await db.version.count()).toBe(versions.length);
  expect(await needsSetup(db)).toBe(true);
});
