import { createHash } from "node:crypto";
import { gatebook, launch } from "@/e2e/support/gatebook";
import { LITELLM } from "@/e2e/support/samples";
import { expect, test } from "@/e2e/support/terminal";

test("the agent is one small file that anyone may download, and that runs under any name", async ({
  admin,
  files,
  settingsOf,
}) => {
  const response = await fetch(`${admin.url}/api/v1/agent`);
  const agent = Buffer.from(await response.arrayBuffer());
  const hash = createHash("sha256").update(agent).digest("hex");
  expect(Object.fromEntries(response.headers)).toMatchObject({ "x-gatebook-sha256": hash, etag: `"${hash}"` });
  expect((await fetch(response.url, { headers: { "if-none-match": `"${hash}"` } })).status).toBe(304);
  expect(agent.length).toBeLessThan(5_000_000);
  const licences = agent.toString().slice(agent.toString().indexOf("\nPackage gatebook "));
  expect(licences).toMatch(/Package commander .*\n\n.*MIT License/);
  expect(licences).not.toMatch(/^Package (?:pg|next|@prisma\/\S+|\S+cel-js) /m);

  await admin.addApp(LITELLM);
  const run = (who, name, ...args) => launch(args, settingsOf(who), [process.execPath, files.write(name, agent)]).ended;
  const key = await admin.key(["config:deliver"], "chat");
  for (const name of ["gatebook.mjs", "gatebook.js", "gatebook"]) {
    const synced = await run(key, name, "sync", "chat", "--out", files.at(`${name}.yaml`), "--once");
    expect(synced).toMatchObject({ code: 0, stderr: "" });
    expect(files.read(`${name}.yaml`)).toBe(LITELLM);
  }
  files.write("package.json", '{"type": "module"}');
  expect((await run(admin, "gatebook.js", "check", files.at("gatebook.yaml"))).stdout).toContain("A valid litellm");
  expect((await run(admin, "gatebook.js", "verify")).code).toBe(0);

  const serverHelp = (await gatebook(["--help"], {})).stdout.split("On the server:")[1];
  const serverCommands = [...serverHelp.matchAll(/^ {2}([a-z-]+)/gm)].map(([, name]) => name);
  expect(serverCommands).toContain("start");
  for (const command of serverCommands.filter((name) => name !== "help"))
    expect(await run(admin, "gatebook.mjs", command, "x", "--demo")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`Run \`gatebook ${command}\` on the server`),
    });
});
