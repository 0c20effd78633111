import { replacing } from "@/e2e/support/api";
import { button, confirm, dropFile, field, retype } from "@/e2e/support/console";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM } from "@/e2e/support/samples";

test("an error shows while typing, and each way past it takes a tick; a low risk takes none", async ({
  admin,
  approver,
  member,
  browserOf,
}) => {
  await admin.addApp(LITELLM.replace("max_tokens: 20_000", "rpm: 450"));
  const asMember = await browserOf(member);
  await asMember.goto("/apps/chat/file");
  const problems = asMember.getByRole("list", { name: "Problems" }).getByRole("listitem");
  await expect(problems).toHaveText([/has no master_key/]);
  await retype(asMember, "num_retries", "routing_strategy: least_busy");
  await expect(problems).toHaveText([/Line 14New.*Did you mean least-busy\?/, /has no master_key/]);
  await expect(asMember.locator(".cm-lintRange-error").first()).toContainText("routing_strategy");
  await button(asMember, "Submit for approval…").click();
  await expect(asMember.getByRole("list", { name: "Findings", exact: true })).toContainText("LiteLLM will not start");
  await expect(button(asMember.getByRole("dialog"), "Submit for approval")).toBeDisabled();
  await asMember.getByLabel("Submit despite this error").check();
  await confirm(asMember, "Submit for approval", { Title: "Route by load" });
  await asMember.waitForURL("/requests/*");

  const asApprover = await browserOf(approver);
  await asApprover.goto(asMember.url());
  await expect(asApprover.getByRole("heading", { name: "1 new finding" })).toBeVisible();
  await button(asApprover, "Approve…").click();
  await expect(button(asApprover, "Approve and apply")).toBeDisabled();
  await asApprover.getByLabel("Approve despite this error").check();
  await confirm(asApprover, "Approve and apply");
  await expect(asApprover.getByText("Approved, and applied as v2")).toBeVisible();

  await asApprover.goto(`/requests/${(await member.propose(replacing("rpm: 450", "rpm: 460"))).id}`);
  await expect(asApprover.getByText("1 risk, low")).toBeVisible();
  await expect(asApprover.getByText("2 findings from before this change")).toBeVisible();
  await button(asApprover, "Approve…").click();
  await confirm(asApprover, "Approve and apply");
  await expect(asApprover.getByText("Approved, and applied as v3")).toBeVisible();

  const asAdmin = await browserOf(admin);
  await asAdmin.goto("/new-app");
  await dropFile(asAdmin, "other.yaml", LITELLM.replace("openai/", "opnai/"));
  await expect(field(asAdmin, "Import despite this error")).toBeVisible();
  await expect(button(asAdmin, "Create app")).toBeDisabled();
  await field(asAdmin, "Import despite this error").check();
  await button(asAdmin, "Create app").click();
  await asAdmin.waitForURL("/apps/other");
});
