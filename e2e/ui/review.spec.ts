import { replacing } from "@/e2e/support/api";
import { button, changedFields, confirm, field, link } from "@/e2e/support/console";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM, NATIVE, withData } from "@/e2e/support/samples";

const timeout = (seconds) => replacing(/timeout: \d+/, `timeout: ${seconds}`);

test("of two requests on one file, one is approved, and the other resubmitted in a click and approved by two", async ({
  admin,
  approver,
  member,
  browserOf,
}) => {
  await admin.addApp(LITELLM);
  const first = await member.propose(timeout(60), "Wait longer");
  await admin.patch("/apps/chat", { required_approvals: 2 });
  const second = await member.propose(replacing("num_retries: 2", "num_retries: 5  # peak hours"), "Retry more");
  await admin.post(`/change-requests/${second.id}/approve`, {});
  await approver.post(`/change-requests/${first.id}/approve`, {});

  const asMember = await browserOf(member);
  await button(asMember, "Notifications, 2 unread").click();
  await expect(asMember.getByRole("menuitem")).toHaveText([
    /v2 overtook request #2 for chat, which has to be resubmitted/,
    /Sample approver approved request #1.*Wait longer/,
  ]);
  await asMember.goto(`/requests/${second.id}`);
  await button(asMember, "Resubmit on v2").click();
  await expect(asMember.getByText("Revision 2 of 2")).toBeVisible();
  await expect(asMember.getByText("0 of 2 approvals")).toBeVisible();
  await expect(changedFields(asMember)).toHaveText([/num_retries/]);
  await field(asMember, "Add a comment").fill("Merged <b>as it was</b>");
  await asMember.keyboard.press("Control+Enter");
  await expect(field(asMember, "Add a comment")).not.toBeFocused();
  await expect(asMember.getByRole("list", { name: "Timeline" })).toContainText("Merged <b>as it was</b>");

  const [asApprover, asAdmin] = [await browserOf(approver), await browserOf(admin)];
  await link(asApprover, "Retry more").click();
  await button(asApprover, "Approve…").click();
  await confirm(asApprover, "Approve");
  await expect(asApprover.getByText(`Approved so far by ${approver.email}`)).toBeVisible();
  await expect(button(asApprover, "Approve…")).toBeDisabled();
  await asAdmin.goto(asApprover.url());
  await button(asAdmin, "Approve…").click();
  await confirm(asAdmin, "Approve and apply");
  await expect(asAdmin.getByText("Approved, and applied as v3")).toBeVisible();
  const merged = LITELLM.replace("timeout: 30", "timeout: 60").replace(
    "num_retries: 2",
    "num_retries: 5  # peak hours",
  );
  expect(await admin.delivered()).toBe(merged);
  expect((await member.get(`/change-requests/${second.id}`)).status).toBe("stale");

  await test.step("a true conflict is settled field by field", async () => {
    const both = (seconds, retries) => (text) =>
      timeout(seconds)(text).replace("num_retries: 5", `num_retries: ${retries}`);
    const third = await member.propose((text) => both(90, 6)(text).replace("True", "False"));
    await admin.edit(both(45, 7));
    await asMember.goto(`/requests/${third.id}`);
    await button(asMember, "Resubmit on v4").click();
    const conflict = (path) => asMember.getByRole("group", { name: `router_settings.${path}` });
    await conflict("timeout").getByRole("radio", { name: "Use mine 90" }).check();
    await expect(button(asMember, "Resubmit")).toBeDisabled();
    await conflict("num_retries").getByRole("radio", { name: "Keep v4's 7" }).check();
    await confirm(asMember, "Resubmit");
    await expect(changedFields(asMember)).toHaveText([/timeout.*45.*90/, /drop_params/]);
  });
});

test("an approver works the queue by keyboard alone, and has to accept a risk", async ({
  admin,
  approver,
  member,
  browserOf,
}) => {
  await admin.addApp(NATIVE, "native");
  await admin.addApp(LITELLM, "litellm", "search");
  await member.propose(
    withData((data) => (data.security_guardrails.categories.pii.action = "monitor")),
    "Only watch PII",
  );
  const page = await browserOf(approver);
  const rows = page.getByRole("list", { name: "Change requests" }).getByRole("listitem");
  await expect(rows).toHaveCount(1);
  await member.propose(timeout(60), "Wait longer", "search");
  await expect(rows).toHaveText([/Only watch PII.*1 risk/, /Wait longerPending(?!.*risk)/]);
  await expect(page.getByRole("navigation", { name: "Main" })).toContainText("Requests2");

  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press("j", "j", "k", "Enter");
  await expect(page.getByRole("list", { name: "Risks" })).toContainText("would go from block to monitor");
  await press("a");
  await expect(field(page, "I accept this risk")).toBeFocused();
  await press("Control+Enter");
  await expect(button(page, "Approve and apply")).toBeDisabled();
  await press("Space", "Control+Enter");
  await expect(page.getByText("Approved, and applied as v2")).toBeVisible();
  await expect(link(page, "Next request")).toBeVisible();
  await press("n");
  await expect(page.getByRole("heading", { name: "Wait longer" })).toBeVisible();
  await press("r");
  await expect(field(page, "Reason")).toBeFocused();
  await page.keyboard.type("not a good reason");
  await press("Control+Enter");
  await expect(page.getByText("Rejected, with this reason")).toBeVisible();

  for (const [typed, heading] of [
    ["watch pii", "Only watch PII"],
    ["sear", "search"],
    ["proof", "Proof"],
  ]) {
    await press("Control+k");
    await page.getByRole("combobox").pressSequentially(typed);
    await expect(page.getByRole("option", { selected: true })).toContainText(heading);
    await press("Enter");
    await expect(page.getByRole("heading", { name: heading, level: 1 })).toBeVisible();
  }
});

test("blame leads from a line to its request and history, and undo takes back only that version", async ({
  admin,
  member,
  browserOf,
}) => {
  await admin.addApp(LITELLM);
  const request = await member.propose((text) => timeout(60)(text).replace("True", "False"), "Wait longer");
  await admin.post(`/change-requests/${request.id}/approve`, {});
  await admin.edit((text) => timeout(90)(text).replace("num_retries: 2", "num_retries: 5"));

  const page = await browserOf(admin);
  await page.goto("/apps/chat/audit-log?tab=blame");
  await expect(page.locator("[data-index]", { hasText: "drop_params" })).toContainText(`v2${member.email}`);
  await expect(link(page, "request")).toHaveAttribute("href", `/requests/${request.id}`);
  await button(page, "timeout: 90").click();
  const history = page.getByRole("list", { name: "Changes to the field" }).getByRole("listitem");
  await expect(history).toHaveText([/v3.*60 → 90/, /v2.*30 → 60/, /v1.*added30$/]);

  await link(page, "v2: Wait longer").click();
  await button(page, "Undo this change…").click();
  await page.getByRole("radio", { name: "Keep v3's 90" }).check();
  await expect(changedFields(page.getByRole("dialog"))).toHaveText([/drop_params/]);
  await confirm(page, "Undo v2");
  await expect(page.getByText("v4 is live")).toBeVisible();
  expect(await admin.delivered()).toBe(
    LITELLM.replace("timeout: 30", "timeout: 90").replace("num_retries: 2", "num_retries: 5"),
  );
});
