import AxeBuilder from "@axe-core/playwright";
import { PASSWORD } from "@/e2e/support/api";
import { button, changedFields, confirm, dropFile, field, toast } from "@/e2e/support/console";
import { launch } from "@/e2e/support/gatebook";
import { LITELLM } from "@/e2e/support/samples";
import { expect, test } from "@/e2e/support/terminal";

const editorOn = (page) => page.getByRole("textbox", { name: "Config" });

async function expectAccessible(page) {
  const { violations } = await new AxeBuilder({ page })
    .withTags(["wcag2a", "wcag2aa", "wcag22aa"])
    .setLegacyMode()
    .analyze();
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
}

test("the editor completes, explains, folds and indents, and a secret is one chip", async ({ admin, browserOf }) => {
  await admin.addApp(LITELLM);
  const page = await browserOf(admin, { permissions: ["clipboard-read", "clipboard-write"] });
  await page.goto("/apps/chat/file");
  const [editor, { keyboard }] = [editorOn(page), page];
  const line = (text) => editor.locator(".cm-line", { hasText: text });
  await expect(page.getByText("Ctrl+I explains a setting")).toBeVisible();

  await editor.getByText("num_retries").hover();
  await expect(page.getByRole("tooltip")).toContainText("How often a failed call is repeated");
  await line("timeout").click();
  await keyboard.press("Control+i");
  await expect(page.getByRole("tooltip")).toContainText("How many seconds");

  await keyboard.type("\nrouting_st");
  await page.getByRole("option", { name: "routing_strategy", exact: true }).click();
  await expect(page.getByRole("option", { name: "least-busy" })).toBeVisible();
  await expectAccessible(page);
  await page.getByRole("option", { name: "least-busy" }).click();
  await keyboard.type("\nmodel_group_alias:\n");
  await keyboard.press("Shift+Tab");
  await keyboard.press("Tab");
  await keyboard.type("old: su");
  await page.getByRole("option", { name: "summarise" }).click();

  await editor.getByText("secret", { exact: true }).click();
  await keyboard.press("Control+c");
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(/^\[REDACTED:\w{16}\]$/);
  await keyboard.press("ArrowRight");
  await keyboard.press("Backspace");
  await expect(line("rotated monthly")).not.toContainText(/secret|REDACTED/);
  await keyboard.press("Control+z");
  await editor.getByText("secret", { exact: true }).click();
  await keyboard.type("sk-sample-typed-over");

  await line("model_list").click();
  await keyboard.press("Control+Shift+BracketLeft");
  await expect(line("model_name")).toHaveCount(0);
  await keyboard.press("Control+a");
  await keyboard.press("Escape");
  await keyboard.press("Tab");
  await expect(editor).not.toBeFocused();

  await button(page, "Review and save…").click();
  await expect(changedFields(page).filter({ hasText: "model_group_alias" })).toContainText("old: summarise");
  await confirm(page, "Save as v2");
  await expect(page.getByText("v2 is live")).toBeVisible();
  expect((await admin.delivered()).replaceAll('"', "")).toBe(
    LITELLM.replace(/sk-\S+/, "sk-sample-typed-over").replace(
      "timeout: 30\n",
      "timeout: 30\n  routing_strategy: least-busy\n  model_group_alias:\n    old: summarise\n",
    ),
  );
});

test("an import outlives a reload, and its checklist ticks itself off", async ({ admin, nobody, browserOf, files }) => {
  const page = await browserOf(admin);
  await page.goto("/new-app");
  await dropFile(page, "chat.yaml", LITELLM);
  await expect(editorOn(page)).toContainText("summarise");
  await field(page, "Format").selectOption("litellm");
  await page.reload();
  await expect(editorOn(page)).toContainText("summarise");
  await expect(field(page, "App name")).toHaveValue("chat");
  await expect(field(page, "Format")).toHaveValue("litellm");
  await button(page, "Create app").click();
  await expect(page.getByText("0 of 4 done")).toBeVisible();

  const shown = (name) => page.getByRole("group", { name, exact: true }).locator("code").innerText();
  for (const [opener, outcome] of [
    ["Get the command", "A gateway has reported."],
    ["Get the lines", "The first request has arrived."],
  ]) {
    await button(page, opener).click();
    await confirm(page, "Create key");
    const [key, lines] = [await shown("Key"), [await shown("Set the key"), await shown("Trial")].join("\n")];
    expect(lines).not.toContain(key);
    const shell = launch(["-c", `cd "$HOME"\n${lines}`], files.settings, ["bash"]);
    shell.child.stdin.end(`${key}\n`);
    expect(await shell.ended).toMatchObject({ code: 0 });
    await expect(page.getByRole("dialog")).toContainText(outcome);
    await confirm(page, "Done");
  }
  expect(files.read("delivered.yaml")).toBe(LITELLM);

  await button(page, "Choose policies").click();
  await confirm(page, "Switch them on");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  expect((await admin.get("/policies")).items.map(({ name }) => name)).toEqual([
    "no-key-to-a-new-host",
    "no-new-errors",
  ]);

  await button(page, "Invite someone").click();
  await confirm(page, "Add person", { Name: "Sample member", Email: `member@${admin.domain}` });
  const token = new URL(await shown("Invitation link")).searchParams.get("token");
  await confirm(page, "Done");
  await button(page, "Let them ask for changes").click();
  await expect(page.getByText("to accept the invitation")).toBeVisible();
  await expectAccessible(page);
  await nobody.post("/invitations/accept", { token, password: PASSWORD });
  await expect(toast(page, "chat is set up")).toBeVisible();
  await expect(page.getByText("Finish setting up")).toHaveCount(0);

  await page.goto("/new-app");
  await expect(button(page, "Choose a file")).toBeEnabled();
  await expect(field(page, "App name")).toHaveValue("");
  await expect(editorOn(page)).toHaveText("");
});

test("only someone who could ask or approve counts as a colleague", async ({
  admin,
  auditor: _,
  member,
  addPerson,
}) => {
  await admin.post("/apps", { name: "chat", format: "litellm", content: LITELLM });
  const progress = () => admin.get("/apps/chat/setup-progress");
  const none = { has_gateway: false, has_logs: false, has_colleague: false, has_policy: false, next_colleague: null };
  expect(await progress()).toEqual({
    ...none,
    next_colleague: { email: member.email, has_access: false, has_joined: true },
  });
  await admin.put("/apps/chat/access", { request: { everyone: true, deny_emails: [member.email] } });
  expect(await progress()).toEqual(none);
  const approver = await addPerson("approver");
  expect(await progress()).toEqual({ ...none, has_colleague: true });
  await admin.patch(`/users/${approver.id}`, { disabled: true });
  expect(await progress()).toEqual(none);
});
