import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { replacing } from "@/e2e/support/api";
import { COMMAND } from "@/e2e/support/gatebook";
import { expect, MASTER_KEY, test } from "./support/litellm";

const model = (name, { url }) => `  - model_name: ${name}
    litellm_params:
      model: openai/gpt-4o
      api_base: ${url}/v1
      api_key: sample-provider-key
`;

const config = (provider) => `general_settings:
  master_key: ${MASTER_KEY}
guardrails:
  - guardrail_name: words
    litellm_params:
      guardrail: litellm_content_filter
      mode: pre_call
      default_on: true
      blocked_words: [{ keyword: forbidden, action: BLOCK }]
model_list:
${model("chat", provider)}`;

/** The manual's own lines, so that they cannot go stale. */
const logsRecipe = (url) =>
  /```yaml\n(litellm_settings:[^`]+)```/
    .exec(readFileSync("docs/guides/govern-litellm.md", "utf8"))[1]
    .replace("https://gatebook.example.com", url);

test("a member's model goes live, its call is logged under the right version, and a rollback takes it away", async ({
  admin,
  approver,
  member,
  provider,
  litellm,
  files,
  run,
}) => {
  const file = files.write("imported.yaml", logsRecipe(admin.url) + config(provider));
  expect(await run(admin, "import", "chat", file)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^Created chat/),
  });
  await admin.put("/apps/chat/access", { request: { everyone: true } });
  const env = { GATEBOOK_AUTHORIZATION: `Bearer ${(await admin.key(["logs:write"], "chat")).token}` };
  const sync = await litellm.startSync(env);
  expect(await litellm.state()).toMatchObject({ state: "in_sync", version: 1, verified: true });
  expect([await litellm.ask("extra"), provider.calls]).toEqual([400, 0]);

  const request = await member.propose((text) => text + model("extra", provider));
  await approver.post(`/change-requests/${request.id}/approve`, {});
  await expect.poll(litellm.state).toMatchObject({ state: "in_sync", version: 2, verified: true });
  expect([await litellm.ask("extra"), provider.calls]).toEqual([200, 1]);
  const served = async () => (await admin.get("/logs?app=chat")).items.filter(({ status_code: code }) => code === 200);
  await expect.poll(served).toMatchObject([{ config_version: 2 }]);
  const { record } = await admin.get(`/logs/${(await served())[0].entry}`);
  expect(record).toMatchObject({ request: { requested_model: "extra" }, tokens: { request: 5, response: 1 } });
  expect((await admin.get("/apps/chat/rollback?version_id=1")).diff.risks).toMatchObject([
    { severity: "high", message: "Removes `extra`, which served 1 request from 1 caller in the last 7 days." },
  ]);

  await admin.post("/apps/chat/rollback", { version_id: "1" });
  await expect.poll(litellm.state).toMatchObject({ state: "in_sync", version: 3, verified: true });
  expect([await litellm.ask("extra"), await litellm.ask("chat"), await litellm.ask("chat", "")]).toEqual([
    400, 200, 401,
  ]);

  await test.step("what runs besides the approved file shows as a difference", async () => {
    const more = replacing("callbacks: [gatebook]", "callbacks: [gatebook]\n  success_callback: [helicone]");
    const guardrail =
      "guardrails:\n  - { guardrail_name: theirs, litellm_params: { guardrail: litellm_content_filter, mode: pre_call } }\n";
    litellm.restartOn(
      files.write(
        "other.yaml",
        more(files.read("config.yaml")).replace("guardrails:\n", guardrail) + model("shadow", provider),
      ),
      env,
    );
    await expect.poll(litellm.state).toMatchObject({
      state: "differs",
      reason:
        "LiteLLM also runs the model `shadow`, and the guardrail `theirs`, and the callback `helicone`, which the approved file does not have.",
    });
  });
  expect([provider.calls, sync.output.stdout.includes(MASTER_KEY)]).toEqual([2, false]);
});

/** Seconds from the first call that was not served as it should be, until calls are again. */
async function secondsAway(litellm, until) {
  let [first, last, isOver] = [undefined, undefined, false];
  const caller = (async () => {
    for (; !isOver; await sleep(250))
      if ((await litellm.ask("chat")) !== 200 || (await litellm.ask("chat", "")) !== 401)
        [first, last] = [first ?? Date.now(), Date.now()];
  })();
  await until().finally(() => (isOver = true));
  await caller;
  return first === undefined ? 0 : Math.round((last - first) / 1000);
}

const CRASH = (text) => `${text}router_settings:\n  routing_strategy: round-robin\n`;
const MISTAKES = [
  ["crashes LiteLLM", CRASH, "LiteLLM does not answer."],
  ["drops a model", replacing("api_base", "rpm: 1,000\n      api_base"), "LiteLLM has not loaded the model `chat`."],
  [
    "has an unset master key",
    replacing(/master_key: .*/, "master_key: os.environ/NOT_SET"),
    "LiteLLM takes callers who have no key",
  ],
];

test("each broken file ends with the last good one serving, and the console says so", async ({
  admin,
  provider,
  litellm,
  browserOf,
}) => {
  await admin.addApp(config(provider));
  await litellm.startSync({}, "--health-timeout", "60");
  const page = await browserOf(admin);
  for (const [name, mistake, reason] of MISTAKES) {
    const { version } = await admin.edit(mistake);
    const restored = {
      state: "restored",
      verified: true,
      failed_version: version.number,
      reason: expect.stringContaining(reason),
    };
    const seconds = await secondsAway(litellm, () =>
      expect.poll(litellm.state, { timeout: 200_000 }).toMatchObject(restored),
    );
    console.log(`A file that ${name}: the gateway was away for ${seconds} s.`);
    expect([await litellm.ask("chat"), await litellm.ask("chat", "")]).toEqual([200, 401]);
    await page.goto("/apps/chat/gateways");
    await expect(page.getByText(`Restored: v${version.number} failed`)).toBeVisible();
    await expect(page.getByRole("alert").filter({ hasText: reason.replaceAll("`", "") })).toContainText(
      "The last good file is back",
    );
    await admin.post("/apps/chat/rollback", { version_id: "1" });
    await expect.poll(litellm.state).toMatchObject({ state: "in_sync", verified: true, failed_version: null });
  }
});

test("a strict check keeps a crashing file from the gateway, and a late restart does not hide one", async ({
  admin,
  provider,
  litellm,
  files,
  run,
}) => {
  await admin.addApp(config(provider));
  const sync = await litellm.startSync(
    {},
    "--check",
    `'${process.execPath}' '${COMMAND}' check --strict "$GATEBOOK_FILE"`,
  );
  const pid = files.read("pid");
  await admin.edit(CRASH);
  await expect.poll(litellm.state).toMatchObject({ state: "refused", version: 1, verified: true, failed_version: 2 });
  expect([files.read("pid"), await litellm.ask("chat")]).toEqual([pid, 200]);
  sync.child.kill();
  await sync.ended;

  await admin.edit(replacing("round-robin", "least-busy"));
  const flags = [
    "--out",
    files.at("config.yaml"),
    "--litellm",
    litellm.url,
    "--health-hold",
    "1",
    "--health-timeout",
    "5",
  ];
  const { code, stdout } = await run(
    await admin.key(["config:deliver"], "chat"),
    "sync",
    "chat",
    ...flags,
    "--exec",
    "true",
    "--once",
  );
  expect([code, stdout]).toEqual([2, expect.stringContaining("is still the one that answers")]);
  expect(await litellm.state()).toMatchObject({ state: "restored", version: 1, failed_version: 3 });
});
