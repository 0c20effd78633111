import { button, changedFields, confirm, field, link } from "@/e2e/support/console";
import { LITELLM, OPENAI_KEY } from "@/e2e/support/samples";
import { expect, test } from "@/e2e/support/terminal";

test("a member adds a model without YAML, amends it when asked to, and sees it reach a gateway", async ({
  admin,
  approver,
  member,
  browserOf,
  files,
  startSync,
}) => {
  await admin.addApp(LITELLM);
  await startSync(await admin.key(["config:deliver"], "chat"));
  const [asMember, asApprover] = [await browserOf(member), await browserOf(approver)];
  const dialog = asMember.getByRole("dialog");
  const queue = asApprover.getByRole("list", { name: "Change requests" }).getByRole("listitem");

  await test.step("the member fills in a form, and loses no word to Esc or a reload", async () => {
    await link(asMember, "chat").click();
    await button(asMember, "Request a change").click();
    await button(dialog, "Add a model").click();
    await confirm(asMember, "Review the change", { "Model name": "planner", "Model at the provider": "o3" });
    await field(dialog, "Description (optional)").fill("For https://tickets.example.com/OPS-7.");
    await asMember.keyboard.press("Escape");
    asMember.once("dialog", (question) => question.accept());
    await asMember.reload();
    await button(asMember, "Submit for approval…").click();
    await expect(field(dialog, "Description (optional)")).toHaveValue("For https://tickets.example.com/OPS-7.");
    await expect(asMember.locator(".cm-editor")).toHaveCount(0);
    await confirm(asMember, "Submit for approval", { Title: "Add a planner" });
    await expect(asMember.getByText(`It needs 1 approval, from ${admin.email} or ${approver.email}`)).toBeVisible();
  });

  await test.step("the approver comments on the field, and asks for changes", async () => {
    await expect(queue).toHaveText([/Add a planner.*#1.*Your turn/]);
    await link(asApprover, "Add a planner").click();
    await expect(link(asApprover, "https://tickets.example.com/OPS-7")).toHaveAttribute("target", "_blank");
    await button(asApprover, "Comment on model_list[planner]").click();
    await asApprover.keyboard.type("This has no limit");
    await asApprover.keyboard.press("Control+Enter");
    await expect(changedFields(asApprover)).toHaveText([new RegExp(`${approver.email}.*This has no limit`)]);
    await button(asApprover, "Request changes…").click();
    await confirm(asApprover, "Request changes", { "What should change?": "Limit it to 20 a minute" });
    await link(asApprover, "Requests").first().click();
    await expect(queue).toHaveText([/Changes requested.*2.*Waiting for the requester/]);
  });

  await test.step("the member amends it, and Gatebook merges it when it is overtaken", async () => {
    await expect(asMember.getByText(`${approver.email} asked for changes`).first()).toBeVisible();
    await link(asMember, "Amend").click();
    await expect(asMember.getByText(`${approver.email}: Limit it to 20 a minute`)).toBeVisible();
    await button(asMember, "Actions for planner").click();
    await asMember.getByRole("menuitem", { name: "Change a limit or budget" }).click();
    await confirm(asMember, "Review the change", { "Requests per minute": "20" });
    await expect(field(dialog, "Title")).toHaveValue("Add a planner");
    await confirm(asMember, "Submit revision 2");
    await expect(queue).toHaveText([/revision 2.*Your turn/]);
    await admin.edit((text) => text.replace("timeout: 30", "timeout: 45"));
    await expect(queue).toHaveText([/revision 3, based on v2/]);
    await expect(asMember.getByText("Revision 3 of 3")).toBeVisible();
  });

  await link(asApprover, "Add a planner").click();
  await expect(asApprover.getByRole("list", { name: "Changed since revision 1" })).toHaveText(/^added.*rpm20$/);
  await button(asApprover, "Approve…").click();
  await confirm(asApprover, "Approve and apply");
  await expect(asMember.getByRole("list", { name: "Gateways" })).toHaveText("edgeHas it");

  const before = LITELLM.replace("timeout: 30", "timeout: 45").split("\n");
  const after = files.read("config").split("\n");
  const start = after.indexOf("  - model_name: planner");
  const added = after.splice(start, after.length - before.length);
  expect(after).toEqual(before);
  expect(added).toEqual([
    "  - model_name: planner",
    "    litellm_params:",
    "      model: openai/o3",
    `      api_key: ${OPENAI_KEY}`,
    "      rpm: 20",
  ]);

  await admin.post("/apps/chat/rollback", { version_id: "2", message: "The quota is not there yet" });
  await expect(asMember.getByText("It was applied as v3, and rolled back in v4.")).toBeVisible();
  await expect(asMember.getByText("The quota is not there yet")).toBeVisible();
});
