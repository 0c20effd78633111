import { spawn } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import { expect } from "@playwright/test";
import { freePort } from "@/server/postgres/embedded";

/** A provider that records what reaches it and echoes the prompt. The model "broken" fails. */
export async function startStubProvider() {
  const calls = [];
  const server = http.createServer(async (request, response) => {
    const { model, messages } = JSON.parse(Buffer.concat(await request.toArray()).toString());
    const { authorization, "api-key": azureKey } = request.headers;
    const { content } = messages.at(-1);
    calls.push({ path: request.url, key: azureKey ?? authorization.replace("Bearer ", ""), model, content });
    const choices = [{ index: 0, finish_reason: "stop", message: { role: "assistant", content } }];
    response
      .writeHead(model === "broken" ? 500 : 200, { "content-type": "application/json" })
      .end(JSON.stringify({ id: "stub", object: "chat.completion", model, choices }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}`, calls, close: () => server.close().closeAllConnections() };
}

/** The real gateway from npm. */
export async function startPortkey() {
  const port = await freePort();
  const script = "node_modules/@portkey-ai/gateway/build/start-server.js";
  const child = spawn(
    process.execPath,
    ["--import", "./e2e/support/loopback-only.mjs", script, `--port=${port}`, "--headless"],
    { stdio: "ignore" },
  );
  const url = `http://127.0.0.1:${port}`;
  await expect
    .poll(() =>
      fetch(url).then(
        ({ status }) => status,
        () => "starting",
      ),
    )
    .toBe(200);
  return {
    async ask(config, content, model = "chat") {
      const response = await fetch(`${url}/v1/chat/completions`, {
        method: "POST",
        headers: { "content-type": "application/json", "x-portkey-config": config },
        body: JSON.stringify({ model, messages: [{ role: "user", content }] }),
      });
      return { status: response.status, answer: (await response.json()).choices?.[0].message.content };
    },
    close: () => child.kill() && once(child, "exit"),
  };
}
