import { statSync } from "node:fs";
import { PASSWORD } from "@/e2e/support/api";
import { COMMAND, gatebook, launch } from "@/e2e/support/gatebook";
import { LITELLM, NATIVE, OPENAI_KEY } from "@/e2e/support/samples";
import { expect, test } from "@/e2e/support/terminal";
import { freePort } from "@/server/postgres/embedded";

const CHANGED = LITELLM.replace("timeout: 30", "timeout: 45").replace(OPENAI_KEY, "sk-sample-openai-1111111111");

test("a team keeps its config as code, and no output shows a secret or a colour", async ({
  admin,
  member,
  files,
  run,
}) => {
  const outputs = [];
  async function cli(args, input) {
    outputs.push(await gatebook(args, files.settings, input));
    return outputs.at(-1);
  }
  const [original, changed] = [files.write("original.yaml", LITELLM), files.write("changed.yaml", CHANGED)];
  expect((await cli(["check", original])).stdout.split("\n")).toEqual([
    "A valid litellm config. 1 value would be sealed:",
    "  line 6, model_list[chat].litellm_params.api_key: named like a secret",
    expect.stringMatching(/^Warning, line 2: The file has no `master_key`/),
    "",
  ]);
  expect((await cli(["login", admin.url, "--email", admin.email], `${PASSWORD}\n`)).code).toBe(0);
  expect(statSync(files.at("gatebook/login.json")).mode & 0o777).toBe(0o600);
  expect(JSON.parse((await cli(["import", "chat", original, "--json"])).stdout)).toMatchObject({ format: "litellm" });
  const pulled = files.write("pulled.yaml", (await cli(["pull", "chat"])).stdout);
  expect(await cli(["diff", "chat", pulled])).toMatchObject({ code: 0, stdout: "No difference from v1 of chat.\n" });

  const diff = await cli(["diff", "chat", changed]);
  expect(diff.code).toBe(1);
  expect(diff.stdout).toContain('api_key: "[secret]" -> "[another secret]"\n~ router_settings.timeout: 30 -> 45');
  expect((await cli(["apply", "chat", changed, "-m", "Slower"])).stdout).toContain("v2 of chat is live");
  expect(await cli(["apply", "chat", original, "--base", "1"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("v2 is live"),
  });
  expect((await cli(["rollback", "chat", "1", "--keep-secrets"])).code).toBe(0);
  expect(await admin.delivered()).toBe(CHANGED.replace("45", "30"));
  expect((await cli(["log", "chat", "-n", "2"])).stdout).toMatch(/^v3 .* rollback .*\nv2 .* Slower\n$/);

  await admin.put("/apps/chat/access", { request: { everyone: true } });
  outputs.push(await run(member, "propose", "chat", changed, "--title", "Slower again", "--json"));
  expect(JSON.parse(outputs.at(-1).stdout)).toMatchObject({
    status: "pending",
    base_version: 3,
    title: "Slower again",
  });
  expect((await cli(["logout"])).code).toBe(0);
  expect((await cli(["pull", "chat"])).stderr).toContain("Not signed in");
  expect(JSON.stringify(outputs)).not.toMatch(/sk-sample|gbp_|\\u001b/);
});

test("on a terminal, apply shows the diff in colour and asks", async ({ admin, files, settingsOf }) => {
  await admin.addApp(LITELLM);
  const preload = files.write(
    "terminal.cjs",
    "process.stdin.isTTY = process.stdout.isTTY = true; process.stdin.setRawMode = () => {};",
  );
  async function answering(answer) {
    const settings = { ...settingsOf(admin), TERM: "xterm" };
    const { child, output, ended } = launch(["apply", "chat", files.write("changed.yaml", CHANGED)], settings, [
      process.execPath,
      "-r",
      preload,
      COMMAND,
    ]);
    await expect.poll(() => output.stderr).toContain("Make this live in chat? [y/N]");
    expect(output.stdout).toContain("\u001b[32m   15 +   timeout: 45");
    child.stdin.end(`${answer}\n`);
    return [(await ended).code, (await admin.get("/apps/chat")).live_version];
  }
  expect([await answering(""), await answering("y")]).toEqual([
    [1, 1],
    [0, 2],
  ]);
});

test("what goes wrong gets one line that says what to do", async ({ admin, files, run }) => {
  const absent = { url: `http://127.0.0.1:${await freePort()}`, token: "any" };
  const cases = [
    [run(absent, "pull", "chat"), /^Cannot reach Gatebook at .*ECONNREFUSED.*GATEBOOK_URL\.\n$/],
    [run(admin.as("gbp_expired"), "log", "chat"), /^The token .* expired.*gatebook login.*\n$/],
    [run(admin, "diff", "chat", files.at("missing")), /^Cannot read .*no such file\.\n$/],
    [
      run(admin, "check", files.write("broken.yaml", `api_key: ${OPENAI_KEY}\n  a: [`)),
      /^Not valid YAML.*line \d\)\n$/,
    ],
    [run(admin, "rollback", "chat", "last"), /whole number/],
  ];
  for (const [result, stderr] of cases)
    expect(await result).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(stderr) });
});

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
const crlf = (text) => text.replaceAll("\n", "\r\n");

for (const [format, text] of [
  ["litellm", `# Größe\n${LITELLM}`],
  ["generic", `${JSON.stringify({ ...NATIVE, description: "Größe" }, null, 2)}\n`],
]) {
  test(`a ${format} file is read right however it was saved`, async ({ admin, files, run }) => {
    await admin.addApp(text, format);
    const [same, respelled] = [
      [0, []],
      [1, []],
    ];
    const saved = [
      [`\uFEFF${crlf(text)}`, same],
      [utf16(crlf(text)), same],
      [utf16(text).swap16(), same],
      [text.replaceAll("\n", "\r"), same],
      [text.trimEnd(), respelled],
      [`${format === "generic" ? "//" : "#"} A note\n${text}`, respelled],
      [Buffer.from(text, "latin1"), [2, expect.stringContaining("Windows-1252")]],
      [Buffer.from(text, "utf16le"), [2, expect.stringContaining("UTF-16")]],
    ];
    for (const [bytes, expected] of saved) {
      const { code, stdout } = await run(admin, "diff", "chat", files.write("saved", bytes), "--json");
      const { changes, error } = JSON.parse(stdout);
      expect([code, changes ?? error.message]).toEqual(expected);
    }
  });
}

test("the command line is held to the policies, and an admin can override them there", async ({
  admin,
  member,
  files,
  run,
}) => {
  await admin.addApp(LITELLM);
  await admin.put("/policies/second", { when: 'via != "request"', effect: "review", message: "Ask first." });
  const { content } = await admin.changed((text) => text.replace("timeout: 30", "timeout: 60"));
  const file = files.write("config.yaml", content);
  expect(await run(admin, "apply", "chat", file)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Ask first."),
  });

  const later = new Date(Date.now() + 86_400_000).toISOString();
  const proposed = await run(member, "propose", "chat", file, "--apply-at", later, "--json");
  await admin.post(`/change-requests/${JSON.parse(proposed.stdout).id}/approve`, {});
  const overridden = await run(admin, "apply", "chat", file, "--override-reason", "Outage");
  expect(overridden).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("This overtakes the scheduled request #1"),
  });
  expect((await run(admin, "rollback", "chat", "1")).code).toBe(2);

  files.write("config.yaml", content.replace("timeout: 60", "timeout: 90"));
  const amended = await run(member, "propose", "chat", file, "--amend", "#1", "--json");
  expect(JSON.parse(amended.stdout)).toMatchObject({ number: 1, revision: 2, apply_at: later });
});
