import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { startBalancer } from "@/scripts/harness/balancer";
import { ask, expect, MASTER_KEY, test } from "./support/litellm";

const NAMES = ["replica-1", "replica-2", "replica-3"];

const model = (name, { url }) =>
  `  - { model_name: ${name}, litellm_params: { model: openai/gpt-4o, api_base: "${url}/v1", api_key: os.environ/PROVIDER_KEY } }\n`;

/** The manual's own lines, so that they cannot go stale. */
const logsRecipe = (url) =>
  /```yaml\n(litellm_settings:[^`]+)```/
    .exec(readFileSync("docs/guides/roll-out-in-stages.md", "utf8"))[1]
    .replace("https://gatebook.example.com", url);

test("three LiteLLMs take a good change with no failed call, and a crashing one touches only the first", async ({
  admin,
  provider,
  addLitellm,
  files,
}) => {
  await admin.addApp(
    `${logsRecipe(admin.url)}general_settings:\n  master_key: ${MASTER_KEY}\nmodel_list:\n${model("chat", provider)}`,
  );
  const env = {
    GATEBOOK_AUTHORIZATION: `Bearer ${(await admin.key(["logs:write"], "chat")).token}`,
    PROVIDER_KEY: "sample",
  };
  const replicas = [];
  for (const name of NAMES) replicas.push(await addLitellm(`${name}-`));
  await Promise.all(
    replicas.map((replica, index) =>
      replica.startSync(
        { ...env, GATEBOOK_GATEWAY: NAMES[index] },
        "--name",
        NAMES[index],
        "--health-hold",
        "2",
        "--health-timeout",
        "60",
      ),
    ),
  );
  await admin.patch("/apps/chat", { rollout: { first: 1, batch: 1, bake_seconds: 3, on_failure: "roll_back" } });
  const rollout = () => admin.get("/apps/chat/rollout");
  const processes = () => NAMES.map((name) => files.read(`${name}-pid`));

  const balancer = await startBalancer(replicas.map(({ url }) => url));
  const statuses = [];
  let isCalling = true;
  const calling = (async () => {
    for (; isCalling; await sleep(100)) statuses.push(await ask(balancer.url, "chat"));
  })();
  try {
    await admin.edit((text) => text + model("extra", provider));
    await expect.poll(async () => (await rollout()).errors).toMatch(/^(?:too_few|not_higher)$/);
    await expect.poll(rollout).toMatchObject({ version: 2, state: "done" });
    expect(await Promise.all(replicas.map((replica) => replica.ask("extra")))).toEqual([200, 200, 200]);

    const before = processes();
    await admin.edit((text) => `${text}router_settings:\n  routing_strategy: no-such-strategy\n`);
    await expect.poll(rollout).toMatchObject({ version: 4, state: "done" });
    expect(await admin.get("/apps/chat/versions/4")).toMatchObject({
      restored_version: 2,
      actor: { type: "rollout" },
      message: expect.stringContaining("v3 failed at replica-1."),
    });
    expect(processes().map((pid, index) => pid === before[index])).toEqual([false, true, true]);
    expect(await Promise.all(replicas.map((replica) => replica.ask("extra")))).toEqual([200, 200, 200]);
  } finally {
    isCalling = false;
    await calling;
    balancer.close();
  }
  expect(statuses.length).toBeGreaterThan(100);
  expect(new Set(statuses)).toEqual(new Set([200]));
});
