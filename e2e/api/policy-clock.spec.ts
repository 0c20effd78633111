import { replacing } from "@/e2e/support/api";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM } from "@/e2e/support/samples";

test("a policy can read the time in the built server, where Next has replaced Date", async ({ admin }) => {
  await admin.addApp(LITELLM);
  const change = await admin.changed(replacing("timeout: 30", "timeout: 60"));
  const saveUnder = async (when) => {
    await admin.put("/policies/freeze", { when, effect: "deny", message: "Sample" });
    return admin.outcome("PUT", "/apps/chat/config", change);
  };
  const start = 'timestamp("2001-01-01T00:00:00Z")';
  expect(await saveUnder(`now > ${start}`)).toBe("409 policy_blocked");
  expect(await saveUnder(`now < ${start} + duration("1h") || now.getHours("Asia/Tokyo") > 23`)).toBe("200");
});
