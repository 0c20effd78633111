import { expect } from "vitest";
import { listActivity } from "@/lib/server/audit/activity/read-activity";
import { saveConfig } from "@/lib/server/configs/save-config";
import { addApp, test } from "@/testing/database";

test("rows that share one timestamp are each paged exactly once, newest first", async ({ admin }) => {
  const moment = new Date();
  const frozen = { ...admin, now: () => moment };
  const app = await addApp(frozen, "a: 1\n");
  for (let version = 1; version < 25; version += 1)
    await saveConfig(frozen, await app(), { base_version: version, content: `b: ${version}\n` });

  const seen = [];
  let cursor;
  do {
    const page = await listActivity(admin, { limit: 4, cursor });
    seen.push(...page.items.map(({ version }) => version));
    cursor = page.next_cursor;
  } while (cursor);
  expect(seen).toEqual(Array.from({ length: 25 }, (_, n) => 25 - n));
});
