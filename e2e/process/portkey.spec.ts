import { startPortkey, startStubProvider } from "@/e2e/support/portkey";
import { withData } from "@/e2e/support/samples";
import { test as base, expect } from "@/e2e/support/terminal";

const [KEY, ROTATED_KEY] = ["sk-sample-first-000000000", "sk-sample-rotated-0000000"];

const providing =
  (start) =>
  async ({ playwright: _ }, provide) => {
    const server = await start();
    await provide(server);
    await server.close();
  };
const test = base.extend({ portkey: providing(startPortkey), provider: providing(startStubProvider) });

test("an approved block reaches the real Portkey gateway through sync, and so do a rollback and a new key", async ({
  admin,
  approver,
  member,
  portkey,
  provider,
  files,
  startSync,
}) => {
  await admin.put("/categories/projects", { name: "Projects", patterns: ["Project [A-Z]\\w+"] });
  await admin.addApp(
    {
      providers: [{ label: "main", type: "openai", models: ["small"], api_key: KEY, base_url: `${provider.url}/v1` }],
      routing: {
        groups: [{ name: "chat", strategy: "weighted", targets: [{ provider: "main", model: "small", weight: 100 }] }],
      },
      limits: { timeout_seconds: 30, requests_per_minute: 60 },
    },
    "native",
  );
  const sync = await startSync(await admin.key(["config:deliver"], "chat"), "--as", "portkey");
  const arrival = (version) => expect.poll(() => sync.output.stdout).toContain(`Wrote v${version}`);
  const prompt = "Summarise Project Falcon";
  const ask = async (text = prompt) => (await portkey.ask(files.read("config"), text)).status;

  expect(await ask()).toBe(200);
  expect(provider.calls).toEqual([{ path: "/v1/chat/completions", key: KEY, model: "small", content: prompt }]);
  expect(JSON.parse(files.read("config")).request_timeout).toBe(30_000);
  expect(sync.output.stdout).toContain("limits.requests_per_minute: Not enforced");

  const block = { definition: "projects", enabled: true, action: "block", scope: "request" };
  const { id } = await member.propose(withData((data) => (data.custom_categories = [block])));
  await approver.post(`/change-requests/${id}/approve`, {});
  await arrival(2);
  expect([await ask(), provider.calls.length]).toEqual([446, 1]);

  await admin.put("/categories/projects", { name: "Projects", patterns: ["Project [A-Z]\\w+", "机密"] });
  await expect.poll(() => files.read("config")).toContain("\\u673a");
  expect([await ask("这是机密"), await ask("Hello")]).toEqual([446, 200]);

  await approver.post("/apps/chat/rollback", { version_id: "1" });
  await arrival(3);
  expect(await ask()).toBe(200);
  await admin.edit(withData((data) => (data.providers[0].api_key = ROTATED_KEY)));
  await arrival(4);
  expect(await ask()).toBe(200);
  expect(provider.calls.map(({ key }) => key)).toEqual([KEY, KEY, KEY, ROTATED_KEY]);
  expect(sync.output.stdout + sync.output.stderr).not.toContain("sk-sample");
});

test("Portkey follows the rendering's routes, fallbacks and redactions", async ({ admin, portkey, provider }) => {
  await admin.put("/categories/tickets", { name: "Tickets", patterns: ["T-\\d+", "a/b"] });
  await admin.put("/categories/watched", { name: "Watched", patterns: ["hmm"] });
  await admin.put("/categories/answers", { name: "Answers", patterns: ["forbidden"] });
  const at = { base_url: `${provider.url}/v1` };
  await admin.addApp(
    {
      providers: [
        { label: "one", type: "openai", models: ["broken"], api_key: "key-one", ...at },
        { label: "two", type: "openai_compatible", models: ["spare", "direct"], api_key: "key-two", ...at },
        {
          label: "azure",
          type: "azure_openai",
          models: ["deployed"],
          api_key: "key-azure",
          base_url: provider.url,
          azure_api_version: "2025-01-01",
        },
        { label: "lost", type: "openai_compatible", models: ["nowhere"], api_key: "key-lost" },
      ],
      routing: {
        groups: [
          {
            name: "chat",
            strategy: "fallback",
            targets: [
              { provider: "one", model: "broken" },
              { provider: "two", model: "spare" },
            ],
          },
        ],
      },
      custom_categories: [
        { definition: "tickets", action: "redact", scope: "request" },
        { definition: "watched", action: "monitor", scope: "request" },
        { definition: "answers", action: "block", scope: "response" },
      ],
    },
    "native",
  );
  const config = await (await admin.key(["config:deliver"], "chat")).get("/apps/chat/live?as=portkey");
  expect(config).not.toContain("key-lost");
  expect((await admin.get("/apps/chat/gateways")).not_enforced).toContainEqual({
    path: "providers[lost]",
    message: "Left out, because it has no base_url.",
  });

  expect(await portkey.ask(config, "T-1, T-22 and a/b")).toEqual({
    status: 200,
    answer: "[REDACTED], [REDACTED] and [REDACTED]",
  });
  expect(await portkey.ask(config, "hmm", "direct")).toEqual({ status: 246, answer: "hmm" });
  expect((await portkey.ask(config, "forbidden", "deployed")).status).toBe(446);
  expect(provider.calls.map(({ key, model, path }) => `${key} ${model} ${path}`)).toEqual([
    "key-one broken /v1/chat/completions",
    "key-two spare /v1/chat/completions",
    "key-two direct /v1/chat/completions",
    "key-azure deployed /openai/deployments/deployed/chat/completions?api-version=2025-01-01",
  ]);
  expect(provider.calls.filter(({ content }) => content.includes("T-1"))).toEqual([]);
});
