import { replacing, rotating } from "@/e2e/support/api";
import { button, changedFields, confirm, dropFile, field, retype, toast } from "@/e2e/support/console";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM, NATIVE } from "@/e2e/support/samples";

test("the native forms edit every section, and an untouched secret is kept", async ({ admin, browserOf }) => {
  await admin.put("/categories/projects", { name: "Projects", patterns: ["sample"] });
  await admin.addApp(NATIVE, "native");
  const page = await browserOf(admin);
  await page.goto("/apps/chat/file");
  const group = (name) => page.getByRole("group", { name, exact: true });

  await field(page, "Description").fill("From the form");
  await button(group("provider 2"), "Replace API key").click();
  await field(group("provider 2"), "API key").fill("replaced-key");
  await button(page, "Move target 2 up").click();
  await field(page, "Action for Personal data (PII)").selectOption("redact");
  await button(page, "Add category").click();
  await field(page, "Category").selectOption("projects");
  await field(page, "Requests per minute").fill("900");
  await field(page, "Require the end user's identity").check();
  await field(page, "JWKS URL").fill("https://id.example.com/jwks");
  await button(page, "Add prompt").click();
  await field(page, "Id").fill("greeting");
  await field(page, "Content").fill("Hello");
  await button(page, "Review and save…").click();
  await expect(changedFields(page)).toHaveCount(9);
  await expect(page.getByRole("dialog")).not.toContainText("replaced-key");
  await confirm(page, "Save as v2");
  await expect(page.getByText("v2 is live")).toBeVisible();

  const [group1] = NATIVE.routing.groups;
  expect(JSON.parse(await admin.delivered())).toEqual({
    description: "From the form",
    tags: NATIVE.tags.toSorted(),
    providers: [NATIVE.providers[0], { ...NATIVE.providers[1], api_key: "replaced-key" }],
    routing: { groups: [{ ...group1, targets: group1.targets.toReversed() }] },
    security_guardrails: { categories: { pii: { enabled: true, action: "redact" } } },
    custom_categories: [{ definition: "projects", enabled: true }],
    limits: { requests_per_minute: 900 },
    api_key_settings: { require_identity: true },
    jwt_auth: { jwks_url: "https://id.example.com/jwks" },
    prompt_store: [{ id: "greeting", content: "Hello" }],
  });
});

test("the code editor marks an error at its line, and it cannot be saved", async ({ admin, browserOf }) => {
  await admin.addApp(LITELLM);
  const page = await browserOf(admin);
  await page.goto("/apps/chat/file");
  await retype(page, "model_name: summarise", "- model_name: [summarise]");
  await expect(page.locator(".cm-lintRange-error")).toContainText(["model_name"]);
  await button(page, "Review and save…").click();
  await expect(page.getByRole("dialog")).toContainText(/line 8/i);
  await expect(button(page, "Save as v2")).toBeDisabled();
});

test("after a rollback elsewhere, an open editor keeps its edits and cannot bring the bad value back unnoticed", async ({
  admin,
  approver,
  browserOf,
}) => {
  await admin.addApp(LITELLM);
  await admin.edit(replacing("timeout: 30", "timeout: 1"));
  const page = await browserOf(approver);
  await page.goto("/apps/chat/file");
  await retype(page, "num_retries", "num_retries: 5");
  await admin.post("/apps/chat/rollback", { version_id: (await admin.get("/apps/chat/versions/1")).id });

  await button(page, "Review and save…").click();
  await expect(page.getByRole("dialog")).toContainText("saved v3 while you were editing v2");
  await expect(changedFields(page)).toHaveText([/num_retries/, /timeout/]);
  await expect(button(page, "Save as v4")).toBeDisabled();
  expect(await admin.delivered()).toBe(LITELLM);

  await button(page.getByRole("dialog"), "Merge my edits onto v3").click();
  await expect(changedFields(page)).toHaveText([/num_retries/]);
  await confirm(page, "Save as v4");
  await expect(page.getByText("v4 is live")).toBeVisible();
  expect(await admin.delivered()).toBe(LITELLM.replace("num_retries: 2", "num_retries: 5"));
});

test("the rollback dialog says which credentials would change back, and what blocks it", async ({
  admin,
  browserOf,
}) => {
  await admin.addApp(LITELLM);
  await admin.edit(rotating("rotated-key"));
  await admin.patch("/apps/chat/versions/1", { status: "revoked" });
  const page = await browserOf(admin);
  await page.goto("/apps/chat/versions/1");
  await button(page, "Roll back to v1…").click();
  await expect(page.getByRole("list", { name: "Credentials that would change back" })).toHaveText(
    "model_list[chat].litellm_params.api_key",
  );
  await expect(page.getByRole("dialog")).toContainText("v1 has been revoked");
  await expect(button(page, "Roll back to v1")).toBeDisabled();
});

test("a dropped file in UTF-16 with CRLF is read, and one in a legacy encoding is refused by name", async ({
  admin,
  browserOf,
}) => {
  await admin.addApp(LITELLM);
  const page = await browserOf(admin);
  await page.goto("/apps/chat/file");
  await dropFile(page, "old.yaml", Buffer.from("# café\n", "latin1"));
  await expect(toast(page, /old\.yaml: .*Windows-1252/)).toBeVisible();
  await dropFile(page, "config.yaml", Buffer.from(`\uFEFF${LITELLM.replaceAll("\n", "\r\n")}`, "utf16le"));
  await button(page, "Review and save…").click();
  await expect(page.getByRole("dialog")).toContainText("This is the same as the live config");
});

test("the diff of two unlike 20,000-line files draws only the lines in view", async ({ admin, browserOf }) => {
  const file = (word) => Array.from({ length: 20_000 }, (_, line) => `${word}_${line}: ${line}\n`).join("");
  await admin.addApp(file("old"), "generic");
  await admin.edit(file("new"));
  const page = await browserOf(admin);
  await page.goto("/apps/chat/versions/2");
  const lines = page.getByRole("region", { name: "Config diff lines" });
  await expect(lines).toContainText("new_0: 0");
  expect(await page.locator("*").count()).toBeLessThan(3000);
  await lines.press("End");
  await expect(lines).toContainText("new_19999: 19999");
});

test("dates filter the all-apps log in the viewer's zone", async ({ admin, pool, browserOf }) => {
  await admin.addApp(LITELLM);
  await pool.query(
    `INSERT INTO activity (id, tenant_id, app_id, stream, status, operation, actor, actor_id, summary, version, created_at)
     SELECT gen_random_uuid(), tenant_id, app_id, stream, status, operation, actor, actor_id, time, version, time::timestamptz
     FROM activity, unnest($2::text[]) AS time WHERE tenant_id = $1`,
    [admin.tenantId, ["2024-03-09T23:50+05:30", "2024-03-10T00:10+05:30"]],
  );
  const page = await browserOf(admin, { timezoneId: "Asia/Kolkata" });
  await page.goto("/audit-log?from=2024-03-10&to=2024-03-10");
  await expect(page.getByRole("list", { name: "Activity" }).getByRole("listitem")).toHaveText([/00:10\+05:30/]);
});
