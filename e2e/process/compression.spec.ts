import { expect, FIRST_ADMIN, test } from "@/e2e/support/fixtures";
import { logOf } from "@/e2e/support/logs";

test("lists and exports are compressed, and neither a delivery nor the answer to a write is", async ({ own }) => {
  const server = await own.start(FIRST_ADMIN);
  const admin = await server.api.signIn(FIRST_ADMIN.GATEBOOK_ADMIN_EMAIL);
  const configOf = (word) =>
    JSON.stringify(Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`f${at}`, word])));
  const call = ({ token }, path, encoding, init) =>
    fetch(server.url + path, {
      ...init,
      headers: { authorization: `Bearer ${token}`, "content-type": "application/json", "accept-encoding": encoding },
    });
  const body = JSON.stringify({ name: "chat", format: "generic", content: configOf("one") });
  expect((await call(admin, "/api/v1/apps", "gzip", { method: "POST", body })).status).toBe(201);
  const logs = Array.from({ length: 200 }, (_, number) => logOf(`request-${number}`));
  await (await admin.key(["logs:write"], "chat")).post("/logs", logs);

  for (const path of ["/apps/chat/config", "/logs", "/log-export?format=jsonl", "/log-export?format=csv"]) {
    const plain = await (await call(admin, `/api/v1${path}`, "identity")).text();
    for (const encoding of ["gzip", "br"]) {
      const answer = await call(admin, `/api/v1${path}`, encoding);
      expect([answer.headers.get("content-encoding"), await answer.text()], path).toEqual([encoding, plain]);
    }
  }
  const head = await call(admin, "/api/v1/logs", "gzip", { method: "HEAD" });
  expect([head.status, await head.text()]).toEqual([200, ""]);

  const edit = { method: "PUT", body: JSON.stringify({ base_version: 1, content: configOf("two") }) };
  for (const answer of [
    await call(admin, "/api/v1/apps/chat/config", "gzip", edit),
    await call(await admin.key(["config:deliver"], "chat"), "/api/v1/apps/chat/live", "gzip"),
  ]) {
    expect([answer.status, answer.headers.get("content-encoding")]).toEqual([200, null]);
    expect((await answer.text()).length).toBeGreaterThan(2048);
  }
});
