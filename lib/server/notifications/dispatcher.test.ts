import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished } from "vitest";
import { Signals } from "@/lib/server/platform/db/signals";
import { readSettings } from "@/lib/server/platform/settings";
import { makeCertificate } from "@/testing/certificate";
import { test as base } from "@/testing/database";
import { dispatchUntilClosed } from "./dispatcher";
import { notify } from "./notify";
import { readRetryAfter } from "./post-webhook";
import { createWebhook, listWebhooks, sendTest } from "./webhooks";

const eventually = (read) => expect.poll(read, { timeout: 20_000 });

/** A running dispatcher with a clock that can be moved, and a receiver that hangs on any path without an answer. */
const test = base.extend({
  site: async ({ admin, pool }, provide) => {
    const site = { calls: [], answers: {}, aheadMs: 0 };
    const server = http.createServer((request, response) => {
      site.calls.push(request.url);
      if (site.answers[request.url]) response.writeHead(...site.answers[request.url]).end();
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const settings = readSettings({ GATEBOOK_WEBHOOK_RANGES: "127.0.0.1" });
    const ctx = { ...admin, settings, now: () => new Date(Date.now() + site.aheadMs) };
    const signals = new Signals(pool);
    const dispatching = dispatchUntilClosed(ctx, signals, "https://gatebook.example.com");
    await provide(
      Object.assign(site, {
        ctx,
        addWebhook(name, ...answer) {
          if (answer.length > 0) site.answers[`/${name}`] = answer;
          const url = `http://127.0.0.1:${server.address().port}/${name}`;
          return createWebhook(ctx, { name, url, kind: "standard", topics: ["drift.reported"] });
        },
        announce: () =>
          notify(ctx.db, ctx, {
            topic: "drift.reported",
            app: { name: "app" },
            to: "reviewers",
            action: "did",
            path: "/",
          }),
        rows: (recipient) => ctx.db.dispatch.findMany({ where: { recipient }, orderBy: { serial: "asc" } }),
        results: async (recipient) => (await site.rows(recipient)).map(({ status, result }) => `${status}: ${result}`),
      }),
    );
    signals.close();
    server.close().closeAllConnections();
    await dispatching;
  },
});

async function addMailServer(site, options, credentials, query = "") {
  const logins = [];
  const smtp = new SMTPServer({
    ...options,
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    onAuth: (_auth, { secure }, done) => done(null, { user: logins.push(secure ? "encrypted" : "clear") }),
    onData: (stream, _session, done) => stream.resume().on("end", done),
  });
  await once(smtp.on("error", () => undefined).listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void smtp.close());
  site.ctx.settings.mail = {
    url: `smtp://${credentials}127.0.0.1:${smtp.server.address().port}${query}`,
    from: "gatebook@example.com",
  };
  return logins;
}

const NO_STARTTLS = { disabledCommands: ["STARTTLS"] };
const MAILED = "delivered: Accepted by the mail server";

test("a webhook that hangs, with a backlog, holds up neither another webhook nor email", async ({ site }) => {
  await addMailServer(site, NO_STARTTLS, "");
  await site.addWebhook("hangs");
  for (let count = 0; count < 30; count++) await site.announce();
  await eventually(() => site.calls).toEqual(["/hangs"]);
  await site.addWebhook("quick", 204);
  await site.announce();
  await sendTest(site.ctx, undefined);
  await eventually(async () => [
    ...(await site.results("quick")),
    ...(await site.results("admin@example.com")),
  ]).toEqual(["delivered: HTTP 204", MAILED]);
  expect(new Set(await site.results("hangs"))).toEqual(new Set(["pending: null"]));
  expect(site.calls).toEqual(["/hangs", "/quick"]);
});

test("a message keeps its lease while it is being sent", async ({ site }) => {
  await site.addWebhook("hangs");
  await site.announce();
  await eventually(() => site.calls).toHaveLength(1);
  site.aheadMs = 60_000;
  await eventually(async () => (await site.rows("hangs"))[0].dueAt > site.ctx.now()).toBe(true);
  expect((await site.rows("hangs"))[0]).toMatchObject({ attempts: 1, result: null });
});

test("410 switches a webhook off until a test succeeds", async ({ site }) => {
  const { id } = await site.addWebhook("gone", 410);
  const isDisabled = async () => (await listWebhooks(site.ctx, { limit: 10 })).items[0].disabled;
  await site.announce();
  await site.announce();
  await eventually(() => site.results("gone")).toEqual([
    "failed: HTTP 410: the webhook is now switched off",
    "failed: Not sent: the webhook is switched off",
  ]);
  expect([site.calls.length, await isDisabled()]).toEqual([1, true]);
  site.answers["/gone"] = [204];
  await sendTest(site.ctx, id);
  await eventually(isDisabled).toBe(false);
  await site.announce();
  await eventually(async () => (await site.results("gone")).at(3)).toBe("delivered: HTTP 204");
});

test("Retry-After holds back that message and the webhook's others", async ({ site }) => {
  await site.addWebhook("busy", 429, { "retry-after": "3600" });
  await site.announce();
  await eventually(() => site.results("busy")).toEqual(["pending: HTTP 429"]);
  site.answers["/busy"] = [204];
  site.aheadMs = 3000_000;
  await site.announce();
  await sendTest(site.ctx, (await site.addWebhook("later", 204)).id);
  await eventually(() => site.results("later")).toEqual(["delivered: HTTP 204"]);
  expect(site.calls).toEqual(["/busy", "/later"]);
  site.aheadMs = 3600_000;
  await eventually(() => site.results("busy")).toEqual(Array(2).fill("delivered: HTTP 204"));
});

test.for([
  ["120", "2026-03-02T09:02:00.000Z"],
  ["Mon, 02 Mar 2026 10:00:00 GMT", "2026-03-02T10:00:00.000Z"],
  ["9".repeat(400), "2026-03-03T09:00:00.000Z"],
  ["Sun, 01 Mar 2026 10:00:00 GMT", undefined],
  ["-5", undefined],
  ["soon", undefined],
])("Retry-After %#", ([header, time]) => {
  expect(readRetryAfter(header, new Date("2026-03-02T09:00Z"))?.toISOString()).toBe(time);
});

test.for([
  ["", /^failed: .*password was not sent/, []],
  ["?opportunisticTLS=true", /^failed: .*password was not sent/, []],
  ["?requireTLS=false", MAILED, ["clear"]],
])("a mail server without TLS, and the options '%s'", async ([query, result, expected], { site }) => {
  const logins = await addMailServer(site, NO_STARTTLS, "user:sample@", query);
  await sendTest(site.ctx, undefined);
  await eventually(async () => (await site.results())[0]).toMatch(result);
  expect(logins).toEqual(expected);
});

test("a password is sent after STARTTLS", async ({ site }) => {
  const folder = mkdtempSync(path.join(os.tmpdir(), "gatebook-test-"));
  const { key, cert } = makeCertificate(folder);
  rmSync(folder, { recursive: true });
  const trust = `?tls.servername=localhost&tls.ca=${encodeURIComponent(cert)}`;
  const logins = await addMailServer(site, { key, cert }, "user:sample@", trust);
  await sendTest(site.ctx, undefined);
  await eventually(() => site.results()).toEqual([MAILED]);
  expect(logins).toEqual(["encrypted"]);
});
