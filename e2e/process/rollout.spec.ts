import { replacing } from "@/e2e/support/api";
import { button, confirm, field } from "@/e2e/support/console";
import { launch } from "@/e2e/support/gatebook";
import { LITELLM } from "@/e2e/support/samples";
import { expect, test } from "@/e2e/support/terminal";

test("a rollout halts at a failed check, shows on the app and the request, outlives its server, and is resumed", async ({
  admin,
  member,
  replica,
  files,
  settingsOf,
  browserOf,
}) => {
  await admin.addApp(LITELLM);
  const [server, { token }] = [await replica(), await admin.key(["config:deliver"], "chat")];
  const checks = { a: '! grep -q "timeout: 60" "$GATEBOOK_FILE"', b: "true", c: "true" };
  const syncs = Object.entries(checks).map(([name, check]) =>
    launch(
      ["sync", "chat", "--out", files.at(name), "--name", name, "--check", check],
      settingsOf(server.api.as(token)),
    ),
  );
  const timeouts = () => Object.keys(checks).map((name) => /timeout: (\d+)/.exec(files.read(name))[1]);
  try {
    const page = await browserOf(admin);
    await page.goto("/apps/chat/manage");
    await page.getByLabel("Give a new version to a few gateways at a time").check();
    await field(page, "Seconds to bake").fill("0");
    await button(page, "Save rollout").click();
    await expect.poll(() => admin.get("/apps/chat")).toMatchObject({ gateway_count: 3, rollout: { bake_seconds: 0 } });

    const { id } = await member.propose(replacing("timeout: 30", "timeout: 60"));
    await admin.post(`/change-requests/${id}/approve`, {});
    await page.goto(`/requests/${id}`);
    const gateways = page.getByRole("list", { name: "Rollout" }).getByRole("listitem");
    await expect(gateways).toHaveText(["aFailed", "bWaiting", "cWaiting"]);
    await expect(page.getByText("Errors were not judged")).toBeVisible();
    expect([timeouts(), await admin.delivered()]).toEqual([["30", "30", "30"], expect.stringContaining("timeout: 60")]);

    await server.stop("SIGKILL");
    await page.goto("/apps/chat");
    await button(page, "Resume…").click();
    await confirm(page, "Resume");
    await replica({ PORT: new URL(server.url).port });
    await expect(gateways).toHaveCount(0);
    expect([timeouts(), (await admin.get("/apps/chat/rollout")).state]).toEqual([["30", "60", "60"], "done"]);
  } finally {
    await Promise.all(syncs.map(({ child, ended }) => child.kill() && ended));
  }
});
