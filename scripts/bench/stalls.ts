import { setTimeout as sleep } from "node:timers/promises";
import { buildUrl } from "@/lib/client/api";
import { getConfig, previewConfig, previewUndo, putConfig, undoVersion } from "@/lib/contracts/configs";
import type { Client } from "@/scripts/harness/client";
import { addApp, liteLlmConfig, withTimeout } from "@/scripts/harness/samples";
import { expectCount, timeWork } from "./measure";
import { unique, type Work } from "./site";

const DEPLOYMENTS = 3600;
const MAX_WAIT_MS = 100;

/** The longest that a health check took while the work went on. */
async function longestWait(client: Client, work: () => Promise<unknown>): Promise<number> {
  const state = { isDone: false };
  const working = work().finally(() => (state.isDone = true));
  let longest = 0;
  while (!state.isDone) {
    longest = Math.max(longest, await timeWork(() => client.json("GET", "/api/health")));
    await sleep(5);
  }
  await working;
  return longest;
}

/** Imports a 1 MB file, saves it twice, previews an undo twice and an edit once, all at once, and then undoes. */
async function turn(admin: Client): Promise<number> {
  const file = liteLlmConfig(DEPLOYMENTS);
  return longestWait(admin, async () => {
    const params = await addApp(admin, unique("stalls"), file);
    const first = withTimeout((await admin.call(getConfig, { params })).content, 31);
    const second = first.replace("rpm: 600", "rpm: 601");
    const { version } = await admin.call(putConfig, { params, body: { base_version: 1, content: first } });
    await admin.call(putConfig, { params, body: { base_version: 2, content: second } });
    const body = { version_id: version.id };
    // These answers are left unparsed, which would hold up the health checks on this side.
    const answers = await Promise.all([
      admin.send("POST", buildUrl(previewUndo, { params, body }), JSON.stringify(body)),
      admin.send("POST", buildUrl(previewUndo, { params, body }), JSON.stringify(body)),
      admin.send(
        "POST",
        buildUrl(previewConfig, { params, body: { content: first } }),
        JSON.stringify({ content: first }),
      ),
    ]);
    for (const { status } of answers) expectCount("A preview's status", status, 200);
    expectCount("The undoing version", (await admin.call(undoVersion, { params, body })).version.number, 4);
  });
}

export const stalls: Work = {
  name: "stalls",
  async run({ site, rounds }) {
    const ours: number[] = [];
    while (ours.length < rounds) ours.push(await turn(site.admin));
    const work = "Longest health check while a 1 MB config is saved and undone";
    return [
      { work, unit: "ms", ours, against: "the limit", theirs: [MAX_WAIT_MS], target: { kind: "at most", ratio: 1 } },
    ];
  },
};
