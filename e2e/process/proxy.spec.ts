import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import tls from "node:tls";
import { replacing } from "@/e2e/support/api";
import { gatebook, launch } from "@/e2e/support/gatebook";
import { LITELLM } from "@/e2e/support/samples";
import { test as base, expect } from "@/e2e/support/terminal";
import { makeCertificate } from "@/testing/certificate";

const CREDENTIALS = "user:sample-proxy-password";

function join(one, other) {
  for (const socket of [one, other]) socket.on("error", () => [one, other].forEach((end) => end.destroy()));
  one.pipe(other).pipe(one);
}

const test = base.extend({
  /** Starts servers on loopback, and returns their ports. */
  serve: async ({ playwright: _ }, provide) => {
    const servers = [];
    await provide(async (server) => {
      servers.push(server);
      await once(server.listen(0, "127.0.0.1"), "listening");
      return server.address().port;
    });
    for (const server of servers) server.close();
  },
  /** A proxy that wants a password, and reaches only loopback. */
  proxy: async ({ serve }, provide) => {
    const seen = [];
    const isAllowed = ({ headers }) => headers["proxy-authorization"] === `Basic ${btoa(CREDENTIALS)}`;
    const server = http.createServer((request, response) => {
      if (!isAllowed(request)) return response.writeHead(407).end();
      const { port, pathname, search, host } = new URL(request.url);
      const { method, headers } = request;
      seen.push(host);
      const onward = http.request({ host: "127.0.0.1", port, path: pathname + search, method, headers }, (answer) =>
        answer.on("error", () => undefined).pipe(response.writeHead(answer.statusCode, answer.headers)),
      );
      response.on("close", () => onward.destroy());
      request.pipe(onward.on("error", () => response.destroy()));
    });
    server.on("connect", (request, socket) => {
      if (!isAllowed(request)) return socket.end("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n");
      seen.push(`tunnel to ${request.url}`);
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      join(socket, net.connect(request.url.split(":")[1], "127.0.0.1"));
    });
    await provide({ seen, url: `http://${CREDENTIALS}@127.0.0.1:${await serve(server)}` });
  },
});

test("commands go through the proxy for their scheme, unless NO_PROXY names the server", async ({
  admin,
  files,
  settingsOf,
  serve,
  proxy,
}) => {
  await admin.addApp(LITELLM);
  const { host, port } = new URL(admin.url);
  const { key, cert, certFile } = makeCertificate(files.at(""));
  const securePort = await serve(
    tls.createServer({ key, cert }, (socket) => join(socket, net.connect(port, "127.0.0.1"))),
  );
  const secure = { GATEBOOK_URL: `https://localhost:${securePort}`, NODE_EXTRA_CA_CERTS: certFile };
  const run = (more, ...args) => gatebook(args, { ...settingsOf(admin), ...more });
  async function routeOf(more, ...args) {
    expect(await run(more, ...args)).toMatchObject({ code: 0, stderr: "" });
    return [...new Set(proxy.seen.splice(0))];
  }
  const file = files.write("new.yaml", replacing("timeout: 30", "timeout: 45")(LITELLM));
  expect(await routeOf({ http_proxy: proxy.url }, "apply", "chat", file)).toEqual([host]);
  expect(await routeOf({ HTTP_PROXY: proxy.url }, "verify")).toEqual([host]);
  expect(await routeOf({ ...secure, HTTPS_PROXY: proxy.url }, "pull", "chat")).toEqual([
    `tunnel to localhost:${securePort}`,
  ]);
  expect(await routeOf({ ...secure, HTTPS_PROXY: proxy.url, no_proxy: "localhost" }, "log", "chat")).toEqual([]);

  const wrong = proxy.url.replace("sample", "mistyped");
  for (const more of [{ HTTP_PROXY: wrong }, { ...secure, HTTPS_PROXY: wrong }]) {
    const { code, stderr } = await run(more, "log", "chat");
    expect([code, stderr]).toEqual([2, expect.stringMatching(/the proxy answered 407.*proxy in HTTPS?_PROXY/)]);
    expect(stderr).not.toContain("mistyped");
  }
});

test("sync waits for changes through the proxy, and checks its gateway directly", async ({
  admin,
  files,
  settingsOf,
  serve,
  proxy,
}) => {
  await admin.addApp(LITELLM);
  let checks = 0;
  const health = `http://127.0.0.1:${await serve(http.createServer((_request, response) => response.end(String(++checks))))}/`;
  const settings = { ...settingsOf(await admin.key(["config:deliver"], "chat")), HTTP_PROXY: proxy.url };
  const sync = launch(
    ["sync", "chat", "--out", files.at("config"), "--exec", "true", "--health", health, "--health-hold", "1"],
    settings,
  );
  try {
    await expect.poll(() => sync.output.stdout + sync.output.stderr).toContain("waiting for changes");
    await admin.put("/apps/chat/config", { base_version: 1, content: LITELLM.replace("timeout: 30", "timeout: 45") });
    await expect.poll(() => files.read("config")).toContain("timeout: 45");
    await expect.poll(() => checks).toBeGreaterThan(0);
    expect(new Set(proxy.seen)).toEqual(new Set([new URL(admin.url).host]));
  } finally {
    sync.child.kill();
    await sync.ended;
  }
});
