import { gatebook } from "@/e2e/support/gatebook";
import { expect, test } from "@/e2e/support/terminal";

test("promote takes new secrets from a file and the environment, and never prints one", async ({
  admin,
  approver,
  files,
  settingsOf,
}) => {
  await admin.addApp("size: 1\n", "generic", "staging");
  await admin.addApp("size: 5\n", "generic");
  const content = "size: 2\napi_key: sample-staging-1\npassword: sample-staging-2\n";
  await admin.put("/apps/staging/config", { base_version: 1, content });
  const promote = (...args) =>
    gatebook(["promote", "staging", "chat", "--resolve", "size=proposed", ...args], {
      ...settingsOf(admin),
      OWN_KEY: "sample-own-1",
    });

  const mistaken = await promote("--secret-env", "api_key=sample-own-1");
  expect(mistaken.stderr).toContain("PATH=VARIABLE");
  const file = files.write("secrets.json", JSON.stringify({ password: "sample-own-2" }));
  const done = await promote("--secret-env", "api_key=OWN_KEY", "--secrets-file", file, "--json");
  expect(JSON.stringify([mistaken, done])).not.toContain("sample-own");
  await approver.post(`/change-requests/${JSON.parse(done.stdout).id}/approve`, {});
  expect(await admin.delivered()).toBe('size: 2\napi_key: "sample-own-1"\npassword: "sample-own-2"\n');
});
