import { randomBytes } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { test as base, expect } from "@playwright/test";
import { startSession } from "@/lib/server/access/sign-in/start-session";
import { createTenant } from "@/lib/server/access/tenants/create-tenant";
import { openKeyring } from "@/lib/server/platform/crypto/keyring";
import { hashPassword } from "@/lib/server/platform/crypto/passwords";
import { databaseOn, openPool } from "@/lib/server/platform/db/database";
import { connectionUrl, recordedServer } from "@/server/postgres/cluster";
import { Api, PASSWORD } from "./api";
import { BROWSER_ARGS } from "./browser";
import { scratchFolder, startGatebook } from "./gatebook";

export { expect };

export const shared = () => JSON.parse(process.env.E2E);

export const serverLog = () => readFileSync(shared().logFiles[0], "utf8");

export const embeddedUrl = (dataDir) => connectionUrl(dataDir, recordedServer(dataDir).port);

const sharedDatabase = () => ({ DATABASE_URL: shared().databaseUrl, GATEBOOK_MASTER_KEY: shared().masterKey });

export const FIRST_ADMIN = { GATEBOOK_ADMIN_EMAIL: "admin@example.com", GATEBOOK_ADMIN_PASSWORD: PASSWORD };

export const test = base.extend({
  launchOptions: [
    ({ playwright: _ }, provide) => provide({ executablePath: shared().browser, args: BROWSER_ARGS }),
    { scope: "worker" },
  ],
  baseURL: ({ playwright: _ }, provide) => provide(shared().url),

  pool: [
    async ({ playwright: _ }, provide) => {
      const pool = openPool(shared().databaseUrl);
      await provide(pool);
      await pool.end();
    },
    { scope: "worker" },
  ],
  services: [
    async ({ pool }, provide) => {
      const db = databaseOn(pool);
      await provide({
        db,
        keyring: await openKeyring(db, Buffer.from(shared().masterKey, "base64")),
        now: () => new Date(),
      });
    },
    { scope: "worker" },
  ],

  nobody: ({ baseURL }, provide) => provide(new Api(baseURL)),

  passwordHash: [async ({ playwright: _ }, provide) => provide(await hashPassword(PASSWORD)), { scope: "worker" }],
  /** Gives someone the sample password and a token. Hashing it anew for each person would add minutes to the run. */
  admit: ({ services, nobody, passwordHash }, provide) =>
    provide(async (id) => {
      const user = await services.db.user.update({ where: { id }, data: { passwordHash } });
      const api = nobody.as((await startSession(services, user, { kind: "token", method: "password" })).token);
      return Object.assign(api, await api.get("/me"));
    }),

  /** Makes a tenant, and returns its admin. Its people's emails are all at its own domain. */
  addTenant: ({ services, admit }, provide) =>
    provide(async () => {
      const tenant = `t${randomBytes(4).toString("hex")}`;
      const domain = `${tenant}.example`;
      const admin = { email: `admin@${domain}`, name: "Sample admin" };
      const { id, tenantId } = await createTenant(services, { name: tenant, admin });
      return Object.assign(await admit(id), { tenant, tenantId, domain });
    }),
  admin: async ({ addTenant }, provide) => provide(await addTenant()),
  addPerson: ({ admin, admit }, provide) =>
    provide(async (role, handle = role) => {
      const email = `${handle}@${admin.domain}`;
      return admit((await admin.post("/users", { email, name: `Sample ${handle}`, role })).id);
    }),
  approver: async ({ addPerson }, provide) => provide(await addPerson("approver")),
  auditor: async ({ addPerson }, provide) => provide(await addPerson("auditor")),
  member: async ({ addPerson }, provide) => provide(await addPerson("member")),

  /** The tenant's audit events, oldest first, with their details parsed. */
  events: ({ pool, admin }, provide) =>
    provide(async () => {
      const { rows } = await pool.query("SELECT canonical FROM audit_events WHERE tenant_id = $1 ORDER BY sequence", [
        admin.tenantId,
      ]);
      return rows
        .map((row) => JSON.parse(row.canonical))
        .map((event) => ({ ...event, details: JSON.parse(event.attachments[0].content) }));
    }),

  /** Opens a browser of its own. Any script error or message about the security policy there fails the test. */
  openBrowser: async ({ browser, baseURL }, provide) => {
    const [contexts, faults] = [[], []];
    await provide(async (options) => {
      const context = await browser.newContext({ baseURL, ...options });
      contexts.push(context);
      context.on("weberror", (fault) => faults.push(fault.error().message));
      context.on(
        "console",
        (message) => /Content Security Policy/i.test(message.text()) && faults.push(message.text()),
      );
      return context.newPage();
    });
    await Promise.all(contexts.map((context) => context.close()));
    expect(faults).toEqual([]);
  },
  /** A browser in which this person has signed in. */
  browserOf: ({ openBrowser }, provide) =>
    provide(async ({ email, password = PASSWORD }, options) => {
      const page = await openBrowser(options);
      await page.goto("/sign-in");
      await signIn(page, email, password);
      await expect(page.getByRole("navigation", { name: "Main" })).toBeVisible();
      return page;
    }),

  /** Starts another process on the database that all tests share. */
  replica: ({ own }, provide) => provide((more) => own.start({ ...sharedDatabase(), ...more })),

  /** For tests that need an instance of their own: starts it on this test's data folder, as often as asked. */
  own: async ({ playwright: _ }, provide) => {
    const folder = scratchFolder();
    const settings = { GATEBOOK_DATA_DIR: path.join(folder, "data") };
    const servers = [];
    let starts = 0;
    await provide({
      settings,
      async start(more, command) {
        const server = await startGatebook(path.join(folder, `${starts++}.log`), { ...settings, ...more }, command);
        servers.push(server);
        return Object.assign(server, { api: new Api(server.url) });
      },
    });
    for (const server of servers.toReversed()) await server.stop();
    rmSync(folder, { recursive: true, maxRetries: 20 });
  },
});

export async function signIn(page, email, password = PASSWORD) {
  const button = page.getByRole("button", { name: "Sign in", exact: true });
  await expect(button).toBeEnabled();
  await page.getByLabel("Email").fill(email);
  await page.getByLabel("Password").fill(password);
  await button.click();
}
