import { replacing, rotating } from "@/e2e/support/api";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM, NATIVE, withData } from "@/e2e/support/samples";

const resubmit = ({ id }) => ["POST", `/change-requests/${id}/resubmit`, {}];

test("a resubmitted request keeps its own secret, and the one that was rotated meanwhile", async ({
  admin,
  member,
}) => {
  await admin.addApp(LITELLM);
  const request = await member.propose(replacing("os.environ/ANTHROPIC_API_KEY", "sample-anthropic-key"));
  expect(await member.outcome(...resubmit(request))).toBe("409 not_pending");
  await admin.edit(rotating("sample-rotated-key"));
  expect(await admin.outcome(...resubmit(request))).toBe("403 forbidden");
  expect(await admin.outcome("POST", `/change-requests/${request.id}/approve`, {})).toBe("409 stale");

  const answers = await Promise.all([1, 2, 3].map(() => member.send(...resubmit(request))));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
  const { json: next } = answers.find(({ status }) => status === 201);
  expect(next).toMatchObject({ status: "pending", base_version: 2, approvals: [], resubmitted_from: request.id });
  await admin.post(`/change-requests/${next.id}/approve`, {});
  expect(await admin.delivered()).toMatch(/sample-rotated-key.*# rotated monthly.*20_000.*sample-anthropic-key/s);
});

test("a conflict names its path and no value, and changes nothing", async ({ admin, member }) => {
  await admin.addApp(LITELLM);
  const request = await member.propose(replacing("timeout: 30", "timeout: sixty"));
  await admin.edit(replacing("timeout: 30", "timeout: ninety"));
  await admin.edit(replacing("timeout: ninety", "timeout: forty"));
  for (const { status, error, text } of [
    await member.send(...resubmit(request)),
    await admin.send("POST", "/apps/chat/undo", { version_id: "2" }),
  ]) {
    expect([status, error.code, error.details.map(({ path }) => path)]).toEqual([
      409,
      "merge_conflict",
      ["router_settings.timeout"],
    ]);
    expect(text).not.toMatch(/sixty|ninety|forty/);
  }
  expect(await member.get(`/change-requests/${request.id}`)).toMatchObject({ status: "pending", live_version: 3 });
  expect(await admin.outcome("POST", "/apps/chat/undo", { version_id: "1" })).toBe("400 invalid_request");
  expect(await admin.outcome("POST", "/apps/chat/undo", { version_id: "3", base_version: 2 })).toBe(
    "409 version_conflict",
  );
});

test("two changes that merge into an invalid config are refused", async ({ admin, member }) => {
  await admin.addApp({ providers: NATIVE.providers }, "native");
  const request = await member.propose(withData((data) => (data.routing = NATIVE.routing)));
  await admin.edit(withData((data) => data.providers.pop()));
  expect(await member.outcome(...resubmit(request))).toBe("422 invalid_config");
  expect((await member.get("/change-requests")).items.map(({ status }) => status)).toEqual(["pending"]);
});

test("undoing the newest version delivers what rolling back by one does, secrets included", async ({ admin }) => {
  await admin.addApp(LITELLM);
  await admin.edit((text) => `# A note\n${rotating("sample-rotated-key")(text)}`);
  const { version } = await admin.post("/apps/chat/undo", { version_id: "2" });
  expect([version.operation, version.content_hash]).toEqual([
    "undo",
    (await admin.get("/apps/chat/versions/1")).content_hash,
  ]);
  expect(await admin.delivered()).toBe(LITELLM);
});

test("a key on its way to another host is a risk everywhere, and blocks a rollback that keeps today's key", async ({
  admin,
  member,
}) => {
  const at = (host, key) => ({ providers: [{ ...NATIVE.providers[0], base_url: `https://${host}/v1`, api_key: key }] });
  await admin.addApp(at("old.example.com", "sample-old-key"), "native");
  await admin.edit(at("llm.example.com", "sample-new-key"));
  const redirect = replacing("llm.example.com", "llm.example.net");
  const risk = {
    code: "secret_redirected",
    severity: "high",
    path: "providers[main].api_key",
    message: "The key of provider main would be sent to another host: llm.example.net",
  };
  expect(
    (await member.post("/apps/chat/config/preview", { content: (await member.changed(redirect)).content })).risks[0],
  ).toEqual(risk);
  expect((await member.propose(redirect)).risks[0]).toEqual(risk);

  const { error } = await admin.send("POST", "/apps/chat/rollback", { version_id: "1", secrets: "keep_current" });
  expect([error.code, error.details.map(({ code }) => code)]).toEqual(["rollback_blocked", ["secret_redirected"]]);
  expect((await admin.get("/apps/chat/rollback?version_id=1")).blockers).toEqual([]);
  await admin.edit(redirect);
  expect((await admin.get("/apps/chat/versions/3")).risks[0]).toEqual(risk);
  expect((await admin.get("/apps/chat/diff?from=2&to=3")).risks[0]).toEqual(risk);
});

test("the history and the events show who let a risk through, and a drift shows its risks", async ({
  admin,
  member,
}) => {
  await admin.addApp(LITELLM);
  const redirect = replacing("max_tokens: 20_000", "max_tokens: 20_000\n      api_base: https://llm.example.net");
  const gateway = await admin.key(["config:deliver"], "chat");
  await gateway.post("/apps/chat/drifts", { gateway: "north", version: 1, file: { text: redirect(LITELLM) } });
  const [drift] = (await admin.get("/apps/chat/gateways")).drifts;
  const { id, risks } = await member.propose(redirect);
  expect(risks[0].code).toBe("secret_redirected");
  expect((await admin.get(`/apps/chat/drifts/${drift.id}`)).risks).toEqual(risks);

  await admin.post(`/change-requests/${id}/approve`, {});
  expect((await admin.get("/apps/chat/versions")).items.map((item) => item.risk_count)).toEqual([risks.length, 0]);
  const { audit_logs: events } = await (
    await admin.key(["audit:read"])
  ).get("/api/audit-logs?search=secret_redirected");
  expect(events.map(({ eventName }) => eventName)).toEqual(["config.updated", "change_request.approval_added"]);
  expect(JSON.stringify(events)).not.toContain("llm.example.net");
});
