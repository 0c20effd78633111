import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { PASSWORD } from "@/e2e/support/api";
import { expect, FIRST_ADMIN, shared, test } from "@/e2e/support/fixtures";
import { gatebook } from "@/e2e/support/gatebook";
import { LITELLM } from "@/e2e/support/samples";
import { pidFile, recordedServer } from "@/server/postgres/cluster";
import { newDatabase } from "@/testing/postgres";

const EMAIL = FIRST_ADMIN.GATEBOOK_ADMIN_EMAIL;
const NPM_START = ["npm", "start"];

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

test("npm start prints a set-up link that works once, and Ctrl-C leaves nothing running", async ({
  own,
  openBrowser,
}) => {
  const server = await own.start({}, NPM_START);
  const [link] = /http\S+\/setup\?token=\S+/.exec(server.output());
  const page = await openBrowser();
  // The other name of this machine has to work as well.
  await page.goto(link.replace("127.0.0.1", "localhost"));
  await expect(page.getByRole("button", { name: "Create and sign in" })).toBeEnabled();
  await page.getByLabel("Organisation").fill("Sample Ltd");
  await page.getByLabel("Your name").fill("Sample admin");
  await page.getByLabel("Email").fill(EMAIL);
  await page.getByLabel("Password").fill(PASSWORD);
  await page.getByRole("button", { name: "Create and sign in" }).click();
  await expect(page.getByRole("heading", { name: "Apps", exact: true })).toBeVisible();
  await page.goto(link);
  await expect(page.getByRole("heading")).toHaveText("This link has been used or has expired");

  const dataDir = own.settings.GATEBOOK_DATA_DIR;
  const postgres = recordedServer(dataDir).pid;
  await server.stop("SIGINT");
  await expect
    .poll(() => [isAlive(-server.pid), isAlive(postgres), existsSync(pidFile(dataDir))])
    .toEqual([false, false, false]);
});

test("after kill -9, of Postgres too, the next start has everything; a wrong master key starts nothing", async ({
  own,
}) => {
  const first = await own.start(FIRST_ADMIN);
  const admin = await first.api.signIn(EMAIL);
  await admin.addApp(LITELLM);
  expect(await gatebook(["start"], own.settings)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Another Gatebook is using"),
  });
  process.kill(recordedServer(own.settings.GATEBOOK_DATA_DIR).pid, "SIGKILL");
  await first.stop("SIGKILL");

  const wrongKey = { ...own.settings, GATEBOOK_MASTER_KEY: randomBytes(32).toString("base64") };
  expect(await gatebook(["start"], wrongKey)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("master key does not open"),
  });
  const second = await own.start();
  expect(await second.api.as(admin.token).delivered()).toBe(LITELLM);
});

test("two replicas start together on an empty database, and share it through DATABASE_URL and the master key", async ({
  own,
}) => {
  const url = await newDatabase(shared().databaseUrl);
  expect(await gatebook(["start"], { DATABASE_URL: url })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("GATEBOOK_MASTER_KEY: Required"),
  });

  const settings = { ...FIRST_ADMIN, DATABASE_URL: url, GATEBOOK_MASTER_KEY: randomBytes(32).toString("base64") };
  const [one, other] = await Promise.all([own.start(settings), own.start(settings)]);
  const admin = await one.api.signIn(EMAIL);
  await admin.addApp(LITELLM);
  expect(await other.api.as(admin.token).delivered()).toBe(LITELLM);
  expect(existsSync(own.settings.GATEBOOK_DATA_DIR)).toBe(false);
});

test("tenant create works while the server runs, and an email in two tenants has to say which", async ({
  admin,
  nobody,
}) => {
  const name = `${admin.tenant}-second`;
  const create = () => gatebook(["tenant", "create", name, "--admin", admin.email], shared().settings, `${PASSWORD}\n`);
  expect(await create()).toMatchObject({ code: 0 });
  expect(await create()).toMatchObject({ code: 2, stderr: "A tenant with this name exists.\n" });

  await admin.addApp(LITELLM);
  const credentials = { email: admin.email.toUpperCase(), password: PASSWORD };
  expect(await nobody.outcome("POST", "/tokens", credentials)).toBe("400 invalid_request");
  const { token } = await nobody.post("/tokens", { ...credentials, tenant: name });
  expect((await nobody.as(token).get("/apps")).items).toEqual([]);
});

test("logs are JSON lines under the request's id, and metrics take the operator's key; neither holds an address", async ({
  admin,
  replica,
}) => {
  const key = "sample-metrics-key";
  const server = await replica({ GATEBOOK_METRICS_KEY: key, GATEBOOK_LOG_LEVEL: "debug" });
  const { json, headers } = await server.api.as(admin.token).send("GET", "/apps/private-name?token=private-token");
  expect(headers.get("x-request-id")).toBe(json.request_id);
  const lines = () =>
    server
      .output()
      .split("\n")
      .filter((line) => line.includes(json.request_id))
      .map((line) => JSON.parse(line));
  await expect.poll(lines).toMatchObject([{ level: "info", method: "GET", route: "/api/v1/apps/{app}", status: 404 }]);

  expect(await server.api.as(`${key}x`).outcome("GET", "/metrics")).toBe("401 unauthorized");
  const metrics = await server.api.as(key).get("/metrics");
  expect(metrics).toContain(
    'gatebook_http_request_duration_seconds_count{method="GET",route="/api/v1/apps/{app}",status="404"} 1',
  );
  expect(metrics).toMatch(/^gatebook_change_requests_pending \d+$/m);
  expect(metrics + server.output()).not.toMatch(new RegExp(`private-|${key}`));
  await expect.poll(server.output).toContain('"level":"debug"');
});

test("every bad setting is named at once, and no value is quoted", async () => {
  const settings = {
    PORT: "http",
    GATEBOOK_MASTER_KEY: "private-key",
    GATEBOOK_SMTP_URL: "private-host",
    GATEBOOK_LOG_LEVEL: "loud",
  };
  const { code, stderr } = await gatebook(["start"], settings);
  expect([code, stderr.match(/^\w+(?=: )/gm)]).toEqual([2, expect.arrayContaining(Object.keys(settings))]);
  expect(stderr).not.toContain("private-");
});
