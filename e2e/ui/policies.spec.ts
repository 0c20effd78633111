import { replacing } from "@/e2e/support/api";
import { button, confirm, field, link, toast } from "@/e2e/support/console";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM } from "@/e2e/support/samples";

const LIMITED = LITELLM.replace("      max_tokens", "      rpm: 100\n      max_tokens");

async function changeLimit(page, rpm) {
  await page.goto("/apps/chat?form=limit&about=chat");
  await confirm(page, "Review the change", { "Requests per minute": String(rpm) });
}

test("a policy from a template turns an edit into a request to its owner, and an admin can override it", async ({
  admin,
  approver,
  addPerson,
  browserOf,
}) => {
  const owner = await addPerson("approver", "owner");
  await admin.addApp(LIMITED);
  await admin.edit(replacing("timeout: 30", "timeout: 40"));
  await admin.patch("/apps/chat", { environment: "production" });
  const page = await browserOf(admin);
  const dialog = page.getByRole("dialog");

  await page.goto("/admin/policies");
  await button(page, "New policy").click();
  await button(page, "Production needs a second person").click();
  await expect(dialog.getByText("It would have held for review 1 of the last 1 change")).toBeVisible();
  await expect(link(dialog, "chat v2")).toBeVisible();
  await confirm(page, "Save policy", { Owners: owner.email });
  await expect(page.getByRole("list", { name: "Policies" })).toContainText(`Needs 1 approval from ${owner.email}`);

  await changeLimit(page, 200);
  await expect(dialog.getByRole("list", { name: "Policies" })).toContainText("It has to be a request");
  await expect(button(dialog, "Save as v3")).toBeDisabled();
  await button(dialog, "Ask for approval instead").click();
  await confirm(page, "Submit for approval");
  await expect(page.getByText(`For second-person, it needs 1 approval, from ${owner.email}`)).toBeVisible();
  const approve = `/change-requests/${page.url().split("/").at(-1)}/approve`;
  expect((await approver.post(approve, {})).status).toBe("pending");
  await owner.post(approve, {});
  await expect(page.getByText("Approved, and applied as v3")).toBeVisible();

  await changeLimit(page, 300);
  await dialog.getByLabel("Override, in an emergency").check();
  await expect(button(dialog, "Save as v4")).toBeDisabled();
  await confirm(page, "Save as v4", { "Reason for the override": "Checkout is being throttled" });
  await expect(toast(page, "Saved as v4")).toBeVisible();
  await link(page, "Audit log").last().click();
  const newest = page.getByRole("list", { name: "Versions" }).getByRole("listitem").first();
  await expect(newest).toContainText("Policy overridden");
  await newest.getByRole("link").click();
  await expect(page.getByText("Checkout is being throttled")).toBeVisible();
});

test("a small limit increase approves itself, shows its end in the member's zone, and is undone then", async ({
  admin,
  member,
  browserOf,
}) => {
  await admin.addApp(LIMITED);
  const when = 'changes.all(c, c.path.endsWith(".rpm") && c.after <= 500)';
  await admin.put("/policies/small", { when, effect: "auto_approve", message: "It is within the ceiling." });
  const page = await browserOf(member, { timezoneId: "Asia/Tokyo" });
  const year = new Date().getFullYear() + 1;

  await changeLimit(page, 200);
  await expect(page.getByText("A policy approves this, so it will not wait for anyone.")).toBeVisible();
  await page.getByText("Schedule it, or make it temporary").click();
  await field(page, "Ends at").fill(`${year}-03-06T18:00`);
  await confirm(page, "Submit for approval");
  await expect(page.getByText("Approved, and applied as v2")).toBeVisible();
  await expect(page.getByRole("list", { name: "Timeline" })).toContainText("Policy small approved it");
  expect((await member.get("/change-requests/1")).revert_at).toBe(`${year}-03-06T09:00:00.000Z`);
  await link(page, "chat").click();
  const comingUp = page.getByRole("list", { name: "Coming up" });
  await expect(comingUp).toContainText(`is undone on 6 Mar ${year}, 18:00:00 GMT+9`);

  await test.step("another, which ends in a moment, is undone while its requester watches", async () => {
    const soon = new Date(Date.now() + 4000).toISOString();
    const body = {
      ...(await member.changed(replacing("rpm: 200", "rpm: 400"))),
      title: "For a moment",
      revert_at: soon,
    };
    expect((await member.post("/apps/chat/change-requests", body)).applied_version).toBe(3);
    await page.goto("/requests/2");
    await expect(page.getByText("It was applied as v3, and undone in v4.")).toBeVisible();
    expect(await admin.delivered()).toBe(LIMITED.replace("rpm: 100", "rpm: 200"));
  });
});

test("a freeze leads on to a request, and warns of a time inside it and of a blocked end", async ({
  admin,
  member,
  approver,
  browserOf,
}) => {
  const year = new Date().getFullYear() + 1;
  await admin.addApp(LIMITED);
  const raised = await member.changed(replacing("rpm: 100", "rpm: 200"));
  const { id } = await member.post("/apps/chat/change-requests", {
    ...raised,
    title: "For the sale",
    revert_at: `${year}-12-01T00:00:00Z`,
  });
  await approver.post(`/change-requests/${id}/approve`, {});
  const page = await browserOf(admin);
  const dialog = page.getByRole("dialog");

  await page.goto("/admin/policies");
  await button(page, "New policy").click();
  await button(page, "A freeze between two times").click();
  await field(page, "From").fill("2001-01-02T00:00");
  await field(page, "Until").fill("2001-01-01T00:00");
  await expect(dialog.getByText("The freeze has to end after it begins.").first()).toBeVisible();
  await confirm(page, "Save policy", { Until: `${year}-06-01T00:00` });
  await expect(toast(page, "freeze is in force")).toBeVisible();

  await changeLimit(page, 300);
  await expect(dialog.getByText("This keeps the temporary change #1 from ending")).toBeVisible();
  await expect(dialog.getByText("It cannot go live now.")).toBeVisible();
  await button(dialog, "Ask for approval instead").click();
  await page.getByText("Schedule it, or make it temporary").click();
  await confirm(page, "Submit for approval", { "Goes live at": `${year}-05-01T00:00` });
  await expect(page.getByText("It would fail at that time. The policy freeze forbids this")).toBeVisible();
});
