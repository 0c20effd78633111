import { readFileSync, writeFileSync } from "node:fs";
import { PASSWORD, replacing } from "@/e2e/support/api";
import { FIRST_ADMIN } from "@/e2e/support/fixtures";
import { COMMAND, launch } from "@/e2e/support/gatebook";
import { logOf } from "@/e2e/support/logs";
import { LITELLM } from "@/e2e/support/samples";
import { expect, test } from "@/e2e/support/terminal";
import { configMap, INNER } from "@/lib/domain/testing/nested-configs";
import { masterKeyFile } from "@/server/master-key-file";

const [RELEASE, TODAY] = [process.env.GATEBOOK_RELEASE_COMMAND, COMMAND].map((file) => [process.execPath, file]);

/** The release sealed only parts of these secrets, and also a value that is none. */
const COMPOSE = `services:
  proxy:
    command: redis-server --requirepass sample-redis-password
    environment:
      - LITELLM_MASTER_KEY=sample-master&tail
      - DATABASE_URL=postgresql://proxy:sample@pass@db:5432/proxy
      - LOG_LEVEL=info
    secrets: [db_password]
`;

/** For each app: its format, its file, and a setting with three values. */
const APPS = {
  chat: ["litellm", LITELLM, ["timeout: 30", "timeout: 40", "timeout: 50"]],
  cluster: ["generic", configMap(INNER), ["rpm: 10", "rpm: 11", "rpm: 12"]],
  compose: ["generic", COMPOSE, ["LEVEL=info", "LEVEL=debug", "LEVEL=error"]],
  forms: ["native", "limits: { requests_per_minute: 70 }\n", [": 70", ": 80", ": 90"]],
};
const METADATA = { user: { name: "Sample", id: 1 }, tags: [{ b: 1, a: 2 }] };

async function storeWithRelease(admin) {
  await admin.post("/users", {
    email: "member@example.com",
    name: "Sample member",
    role: "member",
    password: PASSWORD,
  });
  const member = await admin.signIn("member@example.com");
  for (const [app, [format, content, [first, second, third]]] of Object.entries(APPS)) {
    await admin.addApp(content, format, app);
    await admin.edit(replacing(first, second), app);
    const { id } = await member.propose(replacing(second, third), "Left pending", app);
    await member.post(`/change-requests/${id}/comments`, { text: "Sample comment" });
  }
  const writer = await admin.key(["logs:write"], "chat");
  await writer.post("/logs", [logOf("nested", { metadata: { extra_data: METADATA } }), logOf("plain")]);
}

async function readAll(admin) {
  const apps = {};
  for (const app of Object.keys(APPS)) {
    const versions = [await admin.get(`/apps/${app}/versions/1`), await admin.get(`/apps/${app}/versions/2`)];
    const [{ id }] = (await admin.get(`/change-requests?app=${app}`)).items;
    const { content, status } = await admin.get(`/change-requests/${id}`);
    apps[app] = { versions, request: { id, content, status }, delivered: await admin.delivered(app) };
  }
  const exported = await (await admin.key(["logs:read"])).get("/api/request-logs/list/");
  return { apps, logs: exported.results };
}

async function expectWorking(admin, stored) {
  expect(await readAll(admin)).toMatchObject(stored);
  for (const [app, [, , [first, second, third]]] of Object.entries(APPS)) {
    const { delivered, request } = stored.apps[app];
    const { number } = await admin.post(`/change-requests/${request.id}/approve`);
    expect(number).toBe(Object.keys(APPS).indexOf(app) + 1);
    expect(await admin.delivered(app)).toBe(delivered.replace(second, third));
    await admin.edit(replacing(third, second), app);
    expect(await admin.delivered(app)).toBe(delivered);
    for (const secrets of ["keep_current", undefined]) {
      await admin.post(`/apps/${app}/rollback`, { version_id: "1", secrets });
      expect(await admin.delivered(app)).toBe(delivered.replace(second, first));
    }
  }
}

test("what the first release stored opens, works and verifies today, and so do its backup, its pack and its sync", async ({
  own,
  files,
}) => {
  const succeed = async (program, args, settings) => {
    const result = await launch(args, settings, program).ended;
    expect(result, result.stdout + result.stderr).toMatchObject({ code: 0 });
    return result.stdout;
  };
  const dataDir = own.settings.GATEBOOK_DATA_DIR;
  const [backup, pack, out] = [`${dataDir}.backup`, `${dataDir}.pack`, files.write("config.yaml", "")];
  const released = await own.start(FIRST_ADMIN, [...RELEASE, "start"]);
  const formerAdmin = await released.api.signIn(FIRST_ADMIN.GATEBOOK_ADMIN_EMAIL);
  await storeWithRelease(formerAdmin);
  const { token } = await formerAdmin.key(["config:deliver"], "cluster");
  const sync = async (program, { url }) =>
    JSON.parse(
      await succeed(program, ["sync", "cluster", "--out", out, "--once", "--json"], {
        GATEBOOK_URL: url,
        GATEBOOK_TOKEN: token,
      }),
    );
  await sync(RELEASE, released);
  const stored = await readAll(formerAdmin);
  expect(stored.apps.compose.delivered).toBe(COMPOSE.replace("info", "debug"));
  expect(stored.logs).toHaveLength(2);
  writeFileSync(pack, (await formerAdmin.send("GET", "/evidence")).text);
  await succeed(RELEASE, ["backup", backup], own.settings);
  await released.stop();

  const upgraded = await own.start();
  const admin = upgraded.api.as(formerAdmin.token);
  expect(await sync(TODAY, upgraded)).toMatchObject({ version: 2, drifted: false });
  await expectWorking(admin, stored);
  expect(await sync(RELEASE, upgraded)).toMatchObject({ version: 5, drifted: false });
  expect(readFileSync(out, "utf8")).toBe(configMap(INNER));
  expect((await admin.get("/apps/cluster/gateways")).gateways).toMatchObject([{ version: 5, state: "in_sync" }]);
  await succeed(TODAY, ["verify"], own.settings);
  await succeed(TODAY, ["verify", pack], {});

  const elsewhere = {
    GATEBOOK_DATA_DIR: `${dataDir}.restored`,
    GATEBOOK_MASTER_KEY: readFileSync(masterKeyFile(dataDir), "utf8").trim(),
  };
  await succeed(TODAY, ["restore", backup], elsewhere);
  await expectWorking((await own.start(elsewhere)).api.as(formerAdmin.token), stored);
  await succeed(TODAY, ["verify"], elsewhere);
});
