import { Webhook } from "standardwebhooks";
import { PASSWORD, replacing } from "@/e2e/support/api";
import { button, confirm } from "@/e2e/support/console";
import { expect, FIRST_ADMIN, test } from "@/e2e/support/fixtures";
import { startMailServer, startReceiver } from "@/e2e/support/receivers";
import { LITELLM, OPENAI_KEY } from "@/e2e/support/samples";

const TITLE = "Ping <!channel> & all\r\nBcc: outsider@example.net";

test("email, signed webhooks and Slack get each kind of news, also after the receiver was down across a restart", async ({
  own,
}) => {
  const [receiver, smtp] = [await startReceiver(), await startMailServer()];
  const settings = {
    ...FIRST_ADMIN,
    GATEBOOK_SMTP_URL: smtp.url,
    GATEBOOK_MAIL_FROM: "gatebook@example.com",
    GATEBOOK_WEBHOOK_RANGES: "127.0.0.1",
  };
  const first = await own.start(settings);
  const admin = await first.api.signIn(FIRST_ADMIN.GATEBOOK_ADMIN_EMAIL);
  await admin.post("/users", {
    email: "member@example.com",
    name: "Sample member",
    role: "member",
    password: PASSWORD,
  });
  const member = await first.api.signIn("member@example.com");
  const hook = (path, more) =>
    admin.post("/webhooks", { name: path, url: `http://127.0.0.1:${receiver.port}/${path}`, ...more });
  const { secret } = await hook("signed");
  await hook("slack", { kind: "slack", topics: ["request.submitted"] });
  await admin.addApp(LITELLM);
  const callsTo = (path) => receiver.calls.filter((call) => call.path === path);
  const resultsOf = async (name) =>
    (await admin.get("/dispatches")).items
      .filter(({ recipient }) => recipient === name)
      .map(({ status, result }) => `${status}: ${result}`);

  receiver.isDown = true;
  const request = await member.propose(replacing("timeout: 30", "timeout: unusual"), TITLE);
  await expect.poll(() => resultsOf("signed")).toEqual(["pending: Could not be sent (ECONNRESET)"]);
  await first.stop();
  receiver.isDown = false;
  const { url } = await own.start(settings);
  admin.url = member.url = url;
  await expect.poll(() => resultsOf("signed")).toEqual(["delivered: HTTP 204"]);
  await expect.poll(() => callsTo("/slack")).toHaveLength(1);
  expect(callsTo("/slack")[0].body).toContain("Ping &lt;!channel&gt; &amp; all");
  expect(callsTo("/slack")[0].body).not.toContain("<!");

  await admin.patch("/me/notifications", { email: false });
  const overtaken = await member.propose(replacing("num_retries: 2", "num_retries: 5"));
  await admin.post(`/change-requests/${request.id}/comments`, { text: "Why unusual?" });
  await member.post(`/change-requests/${request.id}/comments`, { text: "It is an unusual day." });
  for (const [reader, writer] of [
    [admin, "Sample member"],
    [member, (await admin.get("/me")).name],
  ])
    expect((await reader.get("/me/notifications")).items[0].text).toContain(
      `${writer} commented on request #1 for chat`,
    );
  await admin.post(`/change-requests/${request.id}/approve`, {});
  await expect.poll(() => callsTo("/signed").some(({ body }) => body.includes("request.overtaken"))).toBe(true);
  await admin.send("POST", `/change-requests/${overtaken.id}/approve`, {});
  await admin.post("/apps/chat/rollback", { version_id: "1" });
  await (
    await admin.key(["config:deliver"], "chat")
  ).post("/apps/chat/drifts", {
    gateway: "north",
    version: 3,
    file: { text: LITELLM.replace("timeout: 30", "timeout: unusual") },
  });

  await expect.poll(() => callsTo("/signed")).toHaveLength(10);
  const messages = callsTo("/signed").map(({ body, headers }) => new Webhook(secret).verify(body, headers));
  expect(messages[0].data).toMatchObject({ app: "chat", actor: member.email, url: `${url}/requests/${request.id}` });
  expect(messages.map(({ type }) => type).sort()).toEqual([
    "config.rolled_back",
    "drift.reported",
    "request.commented",
    "request.commented",
    "request.decided",
    "request.overtaken",
    "request.stale",
    "request.submitted",
    "request.submitted",
    "request.taken_back",
  ]);
  await expect.poll(() => smtp.mails.map(({ to }) => to)).toEqual([admin.email, ...Array(5).fill(member.email)]);
  expect(smtp.mails[0].source).toMatch(/^Subject: Sample member .*chat/m);
  expect(smtp.mails[0].source.split("\r\n\r\n")[0]).not.toMatch(/^Bcc:/m);
  expect(JSON.stringify([receiver.calls, smtp.mails])).not.toMatch(new RegExp(`unusual|REDACTED|${OPENAI_KEY}`));

  await admin.post("/dispatches", { webhook_id: (await hook("moved")).id });
  await expect.poll(() => resultsOf("moved")).toEqual(["failed: HTTP 307: redirects are not followed"]);
  expect(callsTo("/elsewhere")).toEqual([]);
  for (const server of [receiver, smtp]) server.close();
});

test("unless the operator allows it, a webhook reaches no private address, as a number or by a name", async ({
  admin,
  browserOf,
}) => {
  const receiver = await startReceiver();
  const page = await browserOf(admin);
  await page.goto("/admin/notifications");
  await button(page, "New webhook").click();
  await confirm(page, "Add webhook", { Name: "Sample receiver", Address: `http://127.0.0.1:${receiver.port}/` });
  await expect(page.getByRole("dialog")).toContainText("The address is not public");
  await confirm(page, "Add webhook", { Address: `http://localhost:${receiver.port}/` });
  await expect(page.getByRole("group", { name: "Signing secret" })).toContainText("whsec_");
  await confirm(page, "Done");
  await button(page, "Send a test").click();
  await expect(page.getByRole("list", { name: "Delivery log" })).toContainText(/Failed.*The address is not public/);
  expect(receiver.calls).toEqual([]);
  receiver.close();
});

test("a message whose server is killed while sending it is taken up by another", async ({ own }) => {
  const receiver = Object.assign(await startReceiver(), { isHanging: true });
  const settings = { ...FIRST_ADMIN, GATEBOOK_WEBHOOK_RANGES: "127.0.0.1" };
  const first = await own.start(settings);
  const admin = await first.api.signIn(FIRST_ADMIN.GATEBOOK_ADMIN_EMAIL);
  const { id } = await admin.post("/webhooks", { name: "hook", url: `http://127.0.0.1:${receiver.port}/` });
  await admin.post("/dispatches", { webhook_id: id });
  await expect.poll(() => receiver.calls).toHaveLength(1);
  await first.stop("SIGKILL");
  receiver.isHanging = false;
  admin.url = (await own.start(settings)).url;
  await expect
    .poll(async () => (await admin.get("/dispatches")).items, { timeout: 40_000 })
    .toMatchObject([{ status: "delivered", attempts: 2 }]);
  expect(receiver.calls[1].headers["webhook-id"]).toBe(receiver.calls[0].headers["webhook-id"]);
  receiver.close();
});
