import { model } from "@/lib/domain/testing/nested-configs";
import { replacing } from "../support/api";
import { expect, test } from "../support/fixtures";

const FILE = `model_list:\n${Array.from({ length: 600 }, (_, index) => model(`m${index}`, `sample-key-${index}-x`)).join("")}`;
const rename = (index) => replacing(`model: openai/m${index}\n`, `model: openai/n${index}\n`);

test("a config that is read on the worker pool goes through every step like a small one", async ({ admin, member }) => {
  await admin.addApp(FILE);
  const { version } = await admin.edit(rename(1));
  const request = await member.propose(rename(2));
  expect(request.risks).toMatchObject([{ code: "model_replaced" }]);
  await admin.post(`/change-requests/${request.id}/approve`);
  await admin.post("/apps/chat/undo", { version_id: version.id });
  expect(await admin.delivered()).toBe(rename(2)(FILE));

  const { lines } = await admin.get("/apps/chat/blame");
  expect(lines.filter((line) => line.version > 1).map((line) => [line.path, line.version])).toEqual([
    ["model_list[m1].litellm_params.model", 4],
    ["model_list[m2].litellm_params.model", 3],
  ]);
  const broken = await admin.send("PUT", "/apps/chat/config", await admin.changed((text) => `${text}x: [`));
  expect(broken.error).toMatchObject({ code: "invalid_config", details: [{ line: 3002 }] });
});

test("a file of many short keys can be edited, although its markers take it past the limit", async ({ admin }) => {
  const file = `level: 1\n${Array.from({ length: 9000 }, (_, index) => `s${index}: {token: a${index}b, note: ${"n".repeat(82)}}\n`).join("")}`;
  await admin.addApp(file, "generic");
  expect((await admin.get("/apps/chat/config")).content.length).toBeGreaterThan(1024 * 1024);
  await admin.edit(replacing("level: 1", "level: 2"));
  expect(await admin.delivered()).toBe(file.replace("level: 1", "level: 2"));
});
