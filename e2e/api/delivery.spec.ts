import { replacing } from "@/e2e/support/api";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM } from "@/e2e/support/samples";

async function conditional(admin) {
  const key = await admin.key(["config:deliver"], "chat");
  const etag = (await key.send("GET", "/apps/chat/live")).headers.get("etag");
  return {
    key,
    etag,
    wait: (seconds) =>
      key.send("GET", "/apps/chat/live", undefined, {
        "if-none-match": `"other", W/${etag}`,
        prefer: `wait=${seconds}`,
      }),
  };
}

test("a matching tag is 304 and no event, also after a wait", async ({ admin, events }) => {
  await admin.addApp(LITELLM);
  const { key, etag, wait } = await conditional(admin);
  for (const { status, headers, text } of [await wait(0), await wait(1)])
    expect([status, headers.get("etag"), headers.get("x-gatebook-version"), text]).toEqual([304, etag, "1", ""]);
  expect((await events()).filter(({ eventName }) => eventName === "config.delivered")).toHaveLength(1);
  expect(await key.outcome("GET", "/apps/chat/live?as=portkey")).toBe("400 invalid_request");
});

test("far more gateways than connections can wait, and each gets the change with its own event", async ({
  admin,
  events,
}) => {
  await admin.addApp(LITELLM);
  const { wait } = await conditional(admin);
  const waiting = Array.from({ length: 200 }, () => wait(60));
  await wait(1);
  await admin.edit(replacing("timeout: 30", "timeout: 31"));
  const answers = await Promise.all(waiting);
  expect(new Set(answers.map(({ text }) => text))).toEqual(new Set([LITELLM.replace("timeout: 30", "timeout: 31")]));
  expect(
    (await events()).filter(({ eventName, details }) => eventName === "config.delivered" && details.version === 2),
  ).toHaveLength(200);
});

test("a wait ends without secrets when its key is revoked or its app deactivated", async ({ admin }) => {
  await admin.addApp(LITELLM);
  const [one, other] = [await conditional(admin), await conditional(admin)];
  const [revoked, deactivated] = [one.wait(60), other.wait(60)];
  await one.wait(1);
  await admin.delete(`/keys/${one.key.id}`);
  expect((await revoked).status).toBe(401);
  await admin.patch("/apps/chat", { status: "inactive" });
  expect((await deactivated).error.code).toBe("app_not_active");
});

test("a gateway that stops reporting is silent, members see none, and store_model_in_db is warned of", async ({
  admin,
  member,
  pool,
}) => {
  await admin.addApp(`${LITELLM}general_settings: {store_model_in_db: True}\n`);
  const key = await admin.key(["config:deliver"], "chat");
  const { caveat } = await key.post("/apps/chat/gateway-reports", {
    gateway: admin.tenant,
    version: 1,
    reload: "none",
  });
  expect(caveat).toContain("Only the file is governed");
  const since = new Date(Date.now() - 180_000).toISOString();
  await pool.query("UPDATE gateways SET last_seen_at = $1 WHERE name = $2", [since, admin.tenant]);
  expect((await admin.get("/apps")).items).toMatchObject([{ caveat, gateways: [{ state: "silent", since }] }]);
  expect((await member.get("/apps/chat")).gateways).toEqual([]);
});
