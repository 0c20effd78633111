import { approveRequest, submitRequest } from "@/lib/contracts/change-requests";
import { getConfig, putConfig } from "@/lib/contracts/configs";
import { inLanes } from "@/scripts/harness/client";
import { addApp, liteLlmConfig, withTimeout } from "@/scripts/harness/samples";
import { addPerson } from "@/scripts/harness/servers";
import { seedLogs } from "./logs";
import { inTurns, medianTime, type Result } from "./measure";
import type { Site, Work } from "./site";

/** What the console asks for when it opens each page. */
const PAGES = {
  History: ["apps/history", "apps/history/versions"],
  Queue: ["change-requests?status=pending&order=oldest", "change-request-counts"],
  Rollup: ["activity", "activity/counts"],
  "Request-log": ["logs", "traffic"],
};

/** One app with `count` versions, and another with `count` requests, of which one in ten is still pending. */
async function seedHistory({ admin, acting }: Site, count: number): Promise<void> {
  if (await acting.db.app.count({ where: { name: "history" } })) return;
  const approver = await addPerson(admin, "approver");
  async function fill(
    name: string,
    change: (
      params: { app: string },
      body: { base_version: number; content: string },
      index: number,
    ) => Promise<number>,
  ): Promise<void> {
    const params = await addApp(admin, name, liteLlmConfig(1));
    const { content } = await admin.call(getConfig, { params });
    let live = 1;
    await inLanes(
      1,
      count,
      async (index) =>
        (live = await change(params, { base_version: live, content: withTimeout(content, 1000 + index) }, index)),
    );
  }
  await Promise.all([
    fill("history", async (params, body) => (await admin.call(putConfig, { params, body })).version.number),
    fill("queue", async (params, body, index) => {
      const { id } = await admin.call(submitRequest, { params, body: { ...body, title: `Sample request ${index}` } });
      const isLeft = index % 10 === 0;
      return (
        (isLeft ? undefined : (await approver.call(approveRequest, { params: { id }, body: {} })).applied_version) ??
        body.base_version
      );
    }),
  ]);
}

export const pages: Work = {
  name: "pages",
  async seed({ site, small, scale }) {
    await Promise.all([
      seedHistory(site, 2000 * scale),
      seedHistory(small, 200 * scale),
      seedLogs(site, 1_000_000 * scale),
      seedLogs(small, 100_000 * scale),
    ]);
  },
  async run({ site, small, rounds }) {
    const results: Result[] = [];
    for (const [name, paths] of Object.entries(PAGES)) {
      const makeTurn =
        ({ admin }: Site) =>
        () =>
          medianTime(50, () => Promise.all(paths.map((path) => admin.json("GET", `/api/v1/${path}`))));
      results.push({
        work: `${name} page`,
        unit: "ms",
        against: "a tenth of the data",
        target: { kind: "at most", ratio: 1.5 },
        ...(await inTurns(rounds, makeTurn(site), makeTurn(small))),
      });
    }
    return results;
  },
};
