import { once } from "node:events";
import http from "node:http";
import path from "node:path";
import { launch } from "@/e2e/support/gatebook";
import { freePort, service } from "@/e2e/support/service";
import { test as base, expect } from "@/e2e/support/terminal";

export { expect };

export const MASTER_KEY = "sk-sample-master-key";

/** Without the first four, LiteLLM calls out at its start. */
export const LITELLM_ENV = {
  LITELLM_LOCAL_MODEL_COST_MAP: "True",
  LITELLM_LOCAL_ANTHROPIC_BETA_HEADERS: "True",
  LITELLM_LOCAL_BLOG_POSTS: "True",
  LITELLM_LOCAL_POLICY_TEMPLATES: "True",
  PYTHONPATH: path.resolve("e2e/real/support/python"),
  PYTHONDONTWRITEBYTECODE: "1",
};

const REPLY = {
  id: "sample",
  object: "chat.completion",
  created: 1,
  model: "gpt-4o",
  choices: [{ index: 0, finish_reason: "stop", message: { role: "assistant", content: "Hello" } }],
  usage: { prompt_tokens: 5, completion_tokens: 1, total_tokens: 6 },
};

/** The status of a call to a model, or undefined if nothing answers. */
export async function ask(url, model, key = MASTER_KEY) {
  const response = await fetch(`${url}/v1/chat/completions`, {
    method: "POST",
    headers: { "content-type": "application/json", ...(key && { authorization: `Bearer ${key}` }) },
    body: JSON.stringify({ model, messages: [{ role: "user", content: "Hi" }] }),
  }).catch(() => undefined);
  await response?.text();
  return response?.status;
}

export const test = base.extend({
  /** Stands in for OpenAI, and counts what it is asked. */
  provider: async ({ playwright: _ }, provide) => {
    const provider = { calls: 0 };
    const server = http.createServer((request, response) => {
      request.resume();
      response.writeHead(request.url.startsWith("/down/") ? 500 : 200, { "content-type": "application/json" });
      response.end(JSON.stringify({ ...REPLY, id: `sample-${++provider.calls}` }));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    await provide(Object.assign(provider, { url: `http://127.0.0.1:${server.address().port}` }));
    server.close();
  },

  /** Makes a real LiteLLM under a service manager, and `sync` beside it for the app "chat", with the flags that the manual gives. */
  addLitellm: async ({ admin, files, settingsOf }, provide) => {
    const stops = [];
    await provide(async (prefix = "") => {
      const port = await freePort();
      const url = `http://127.0.0.1:${port}`;
      const out = files.at(`${prefix}config.yaml`);
      const serving = (file) =>
        service(files.at(`${prefix}pid`), [
          process.env.LITELLM,
          "--config",
          file,
          "--host",
          "127.0.0.1",
          "--port",
          port,
          "--telemetry",
          "False",
        ]);
      const gateway = serving(out);
      let sync;
      stops.push(async () => {
        sync?.child.kill();
        await sync?.ended;
        gateway.stop();
      });
      return {
        url,
        async startSync(env, ...more) {
          const flags = ["--out", out, "--exec", gateway.restart, "--litellm", url, ...more];
          const key = await admin.key(["config:deliver"], "chat");
          sync = launch(["sync", "chat", ...flags], { ...settingsOf(key), ...LITELLM_ENV, ...env });
          await expect.poll(() => sync.output.stdout + sync.output.stderr).toContain("waiting for changes");
          return sync;
        },
        restartOn: (file, env) => serving(file).start({ ...LITELLM_ENV, ...env }),
        state: async () => (await admin.get("/apps/chat")).gateways[0],
        ask: (model, key) => ask(url, model, key),
      };
    });
    for (const stop of stops) await stop();
  },
  litellm: async ({ addLitellm }, provide) => provide(await addLitellm()),
});
