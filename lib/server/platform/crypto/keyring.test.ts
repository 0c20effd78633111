import { randomBytes } from "node:crypto";
import { expect } from "vitest";
import { render } from "@/lib/server/delivery/render";
import { addApp, test } from "@/testing/database";
import { openKeyring } from "./keyring";

test("only the master key opens the keyring", async ({ services: { db, keyring }, masterKey }) => {
  expect(await openKeyring(db, masterKey)).toEqual(keyring);
  await expect(openKeyring(db, randomBytes(32))).rejects.toThrow(/master key does not open/);
});

test("a secret that is copied to another app's row does not open there", async ({ admin, pool }) => {
  const victim = await (await addApp(admin, "api_key: same\n", "generic", "victim"))();
  const thief = await (await addApp(admin, "api_key: same\n", "generic", "thief"))();
  expect(new Set((await admin.db.secret.findMany()).map(({ fingerprint }) => fingerprint)).size).toBe(2);
  await pool.query(
    "UPDATE secrets SET ciphertext = (SELECT ciphertext FROM secrets WHERE app_id = $1) WHERE app_id = $2",
    [victim.id, thief.id],
  );
  await expect(render(admin, thief, 1)).rejects.toThrow(/unable to authenticate/);
  expect((await render(admin, victim, 1)).body).toBe("api_key: same\n");
});
