import { expect } from "vitest";
import { appView } from "@/lib/server/apps/app-view";
import { rollBack } from "@/lib/server/configs/roll-back";
import { undoVersion } from "@/lib/server/configs/undo-version";
import { reportGateway } from "@/lib/server/delivery/report-gateway";
import { keyFor } from "@/testing/database";
import { file, test } from "@/testing/requests";
import { approveRequest } from "./approve-request";
import { listRequests } from "./list-requests";
import { readRequest } from "./read-request";

const listed = async (ctx) => (await listRequests(ctx, { limit: 10, order: "newest" })).items;

test("a failed reload is a failure at a gateway, told once, until a reload works", async ({ admin, world }) => {
  const { app, member } = world;
  const { id } = await world.submit(file(2));
  await approveRequest(admin, id);
  const key = keyFor(admin, "config:deliver", await app());
  const report = async (gateway, reload) =>
    reportGateway(key, await app(), { gateway, version: 2, reload, exit_code: reload === "ok" ? 0 : 3 });
  for (const gateway of ["east", "east", "west"]) await report(gateway, "failed");
  expect(await world.told(member, "delivery.failed")).toEqual([expect.stringContaining("Its reload failed.")]);
  expect((await readRequest(member, id)).delivery_failures).toMatchObject(Array(2).fill({ outcome: "reload_failed" }));
  expect((await readRequest(admin, id)).delivery_failures[0].reason).toBe("The reload command exited with code 3.");
  expect(await appView(member, await app())).toMatchObject({ failed_gateways: 2, gateways: [] });

  await report("east", "ok");
  expect(await listed(member)).toMatchObject([{ failed_gateways: 1 }]);
  await report("west", "ok");
  expect(await appView(member, await app())).toMatchObject({ failed_gateways: 0 });
});

test("the list says which requests were taken back", async ({ admin, world }) => {
  await approveRequest(admin, (await world.submit(file(2))).id);
  await undoVersion(admin, await world.app(), { version_id: "2" });
  expect(await listed(world.member)).toMatchObject([{ taken_back: { version: 3, operation: "undo" } }]);
  await rollBack(admin, await world.app(), { version_id: "2", secrets: "restore" });
  expect(await listed(world.member)).toMatchObject([{ taken_back: null }]);
  await rollBack(admin, await world.app(), { version_id: "1", secrets: "restore" });
  expect(await listed(world.member)).toMatchObject([{ taken_back: { version: 5, operation: "rollback" } }]);
});
