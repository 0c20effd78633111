import { replacing } from "@/e2e/support/api";
import { expect, logOf, minutesAgo, test } from "@/e2e/support/logs";
import { LITELLM } from "@/e2e/support/samples";

const STRATEGY = replacing("router_settings:", "router_settings:\n  routing_strategy: round-robin");
const brief = ({ findings }) =>
  findings.map((finding) => `${finding.severity} ${finding.code} ${finding.line} ${finding.new}`);
const preview = async (who, change) =>
  who.post("/apps/chat/config/preview", { content: (await who.changed(change)).content });

test("findings are on every diff and on the config, and never refuse a file", async ({ admin, member, files, run }) => {
  await admin.addApp(LITELLM);
  const expected = ["error unknown_value 14 true", "warning open_proxy 2 false"];
  expect(brief(await member.get("/apps/chat/config"))).toEqual(["warning open_proxy 2 true"]);
  expect(brief(await preview(member, STRATEGY))).toEqual(expected);
  const { id } = await member.propose(STRATEGY);
  expect(brief((await admin.get(`/change-requests/${id}`)).diff)).toEqual(expected);

  const file = files.write("config.yaml", STRATEGY(LITELLM));
  expect([(await run(admin, "check", file)).code, (await run(admin, "check", file, "--strict")).code]).toEqual([0, 1]);
  expect((await run(admin, "check", files.write("plain.yaml", LITELLM), "--strict")).code).toBe(0);
  for (const command of [["check"], ["import", "other"], ["diff", "chat"], ["propose", "chat"], ["apply", "chat"]])
    expect((await run(admin, ...command, file)).stdout, command[0]).toMatch(
      /rror, line 14, router_settings.routing_strategy: `round-robin`/,
    );

  expect(brief(await admin.get("/apps/chat/versions/2"))).toEqual(expected);
  expect(brief(await admin.get("/apps/chat/diff?from=1&to=2"))).toEqual(expected);
  expect(brief((await admin.get("/apps/chat/rollback?version_id=1")).diff)).toEqual(["warning open_proxy 2 false"]);
});

test("a finding has the line that was sent, and a secret's type is still known once it is sealed", async ({
  admin,
  member,
}) => {
  await admin.addApp(LITELLM);
  const content = `${LITELLM}general_settings:\n  vault_password: |\n    first\n    second\n  master_key: 123456\n`;
  expect(brief(await admin.post("/config-checks", { content }))).toEqual(["error wrong_type 23 true"]);
  const request = await admin.get(`/change-requests/${(await member.propose(content)).id}`);
  expect([brief(request.diff), JSON.stringify(request).includes("123456")]).toEqual([
    ["error wrong_type 21 true"],
    false,
  ]);
});

test("a risk says whom a change breaks, to those who may read logs", async ({ admin, member, logs }) => {
  const renamed = replacing("model_name: summarise", "model_name: summary");
  const risks = async (who, change) => (await preview(who, change)).risks;
  const removal = { code: "model_removed", path: "model_list[summarise]", message: "Removes `summarise`" };
  expect(await risks(admin, renamed)).toEqual([{ ...removal, severity: "medium" }]);
  const { id } = await member.propose(renamed);

  const timestamp = minutesAgo(30);
  const call = (index, more = {}) =>
    logOf(`call-${index}`, {
      request: { timestamp, model: "claude-haiku", requested_model: "summarise", ...more.request },
      tokens: { request: 10 },
      metadata: { extra_data: { user_api_key_alias: `sample-${index % 3}` } },
      environment: more.environment,
    });
  const calls = Array.from({ length: 1200 }, (_, index) => call(index));
  await logs.send([
    ...calls,
    call(2000, { environment: "test" }),
    call(2001, { request: { timestamp: minutesAgo(8 * 1440) } }),
  ]);
  await logs.send(calls);

  const counted = {
    ...removal,
    severity: "high",
    message: "Removes `summarise`, which served 1,200 requests from 3 callers in the last 7 days.",
    traffic: { requests: 1200, callers: 3, days: 7 },
  };
  expect(await risks(admin, renamed)).toEqual([counted]);
  expect((await admin.get(`/change-requests/${id}`)).risks).toEqual([counted]);
  expect(await risks(member, renamed)).toEqual([{ ...removal, severity: "high" }]);
  expect(await risks(admin, replacing("model_name: chat", "model_name: talk"))).toMatchObject([
    { severity: "low", message: "Removes `chat`, which served no requests in the last 7 days." },
  ]);
  expect(await risks(admin, replacing("claude-haiku", "claude-sonnet"))).toMatchObject([
    { code: "model_replaced", severity: "medium", traffic: { requests: 1200 } },
  ]);

  const limited = (line) => replacing("claude-haiku", `claude-haiku\n      ${line}`);
  expect(await risks(admin, limited("rpm: 1200"))).toEqual([]);
  expect(await risks(member, limited("rpm: 1000"))).toEqual([]);
  expect(await risks(admin, limited("tpm: 6000"))).toMatchObject([
    { code: "limit_below_traffic", traffic: { requests: 600 } },
  ]);
  await admin.edit(limited("rpm: 1000"));
  expect((await admin.get("/apps/chat/versions/2")).risks).toMatchObject([
    {
      message: "Limits `summarise` to 1,000 requests a minute, but it reached 1,200 in the last 7 days",
      traffic: { requests: 200, callers: 3 },
    },
  ]);

  await admin.edit(renamed);
  const reader = await admin.key(["config:read"]);
  const paths = ["versions", "versions/2", "versions/3", "diff?from=1&to=3", "rollback?version_id=1"];
  const seen = [
    ...(await Promise.all(paths.map((path) => reader.get(`/apps/chat/${path}`)))),
    await member.get("/change-requests"),
  ];
  expect(JSON.stringify(seen)).not.toMatch(/traffic|1,200|callers who.*served/);
  expect(seen[0].items.map(({ risk_count: count }) => count)).toEqual([1, 0, 0]);
});
