import { setTimeout as sleep } from "node:timers/promises";
import { approveRequest, submitRequest } from "@/lib/contracts/change-requests";
import { getConfig } from "@/lib/contracts/configs";
import { addApp, addKey, liteLlmConfig, withTimeout } from "@/scripts/harness/samples";
import { addPerson } from "@/scripts/harness/servers";
import { expectCount, inTurns, medianTime, quantile, type Result } from "./measure";
import { unique, type Bench, type Work } from "./site";
import { configWriter } from "./writes";

const GATEWAYS = 1000;
/** Long enough for all of them to have been let in. */
const SETTLE_MS = 4000;

/** The clock runs from sending the approval until a gateway has the whole new file. `woken` of the gateways wait on its app. */
async function resultFor({ site: { admin }, rounds }: Bench, woken: number): Promise<Result> {
  const approver = await addPerson(admin, "approver");
  async function appWithGateways(count: number): Promise<{ app: string; wait: () => Promise<Promise<number>[]> }> {
    const { app } = await addApp(admin, unique("waiting"), liteLlmConfig(16));
    const [gateway, path] = [admin.as(await addKey(admin, "config:deliver", app)), `/api/v1/apps/${app}/live`];
    async function wait(): Promise<Promise<number>[]> {
      const headers = { "if-none-match": (await gateway.send("GET", path)).headers.etag ?? "", prefer: "wait=60" };
      return Array.from({ length: count }, async () => {
        expectCount("A gateway's status", (await gateway.send("GET", path, undefined, headers)).status, 200);
        return performance.now();
      });
    }
    return { app, wait };
  }
  async function approve(app: string): Promise<number> {
    const { version, content } = await admin.call(getConfig, { params: { app } });
    const body = { base_version: version, content: withTimeout(content, 1000 + version), title: "Sample request" };
    const { id } = await admin.call(submitRequest, { params: { app }, body });
    const sentAt = performance.now();
    await approver.call(approveRequest, { params: { id }, body: {} });
    return sentAt;
  }
  const [changed, others] = [await appWithGateways(woken), await appWithGateways(GATEWAYS - woken)];
  async function turn(): Promise<number> {
    const [arrivals, idle] = [await changed.wait(), await others.wait()];
    await sleep(SETTLE_MS);
    const sentAt = await approve(changed.app);
    const times = (await Promise.all(arrivals)).map((time) => time - sentAt);
    await Promise.all([approve(others.app), ...idle]);
    return quantile(times, 0.99);
  }
  const write = await configWriter(admin);
  return {
    work: `Approval to 99% of its gateways, ${woken.toLocaleString("en")} of 1,000 waiting`,
    unit: "ms",
    against: "one write",
    target: { kind: "at most", ratio: 20 },
    ...(await inTurns(rounds, turn, () => medianTime(50, write))),
  };
}

export const waiting: Work = {
  name: "waiting",
  run: async (bench) => [await resultFor(bench, GATEWAYS), await resultFor(bench, 50)],
};
