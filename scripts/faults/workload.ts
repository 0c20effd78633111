import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { approveRequest, submitRequest } from "@/lib/contracts/change-requests";
import { getConfig, putConfig, rollBack, type Saved } from "@/lib/contracts/configs";
import type { Receipt } from "@/lib/contracts/log-apis";
import type { Client } from "@/scripts/harness/client";
import { addApp, addKey, liteLlmConfig, ndjson, sampleLog, withTimeout } from "@/scripts/harness/samples";
import { addPerson } from "@/scripts/harness/servers";

const APPS = ["north", "south", "east"];
const [WORKERS, ROWS_PER_BATCH, BACK_OFF_MS] = [6, 25, 50];

const plan = fc.record({
  action: fc.constantFrom("edit", "request", "rollback", "ingest"),
  app: fc.constantFrom(...APPS),
  server: fc.nat(1),
  pick: fc.nat(1000),
});
type Step = typeof plan extends fc.Arbitrary<infer Value> ? Value : never;

/** Everything that a server has said yes to. */
export type Acknowledged = {
  versions: { app: string; number: number; hash: string }[];
  requests: string[];
  approvals: { id: string; version: number | null }[];
  logs: string[];
};

/** Edits, requests, approvals, rollbacks and ingest, on several apps and both servers at once. */
export class Workload {
  readonly acknowledged: Acknowledged = { versions: [], requests: [], approvals: [], logs: [] };
  /** How calls ended that did not succeed: a status, or the code of a broken connection. */
  readonly failures = new Map<string, number>();
  private isStopping = false;
  private serial = 0;
  private workers: Promise<void>[] = [];

  private constructor(
    private readonly urls: string[],
    private readonly admin: Client,
    private readonly approver: Client,
    private readonly writer: Client,
  ) {}

  static async start(admin: Client, urls: string[], seed: number): Promise<Workload> {
    for (const app of APPS) await addApp(admin, app, liteLlmConfig(2));
    const load = new Workload(
      urls,
      admin,
      await addPerson(admin, "approver"),
      admin.as(await addKey(admin, "logs:write", "north")),
    );
    load.workers = Array.from({ length: WORKERS }, (_, worker) =>
      load.work(fc.sample(plan, { seed: seed + worker, numRuns: 500 })),
    );
    return load;
  }

  /** How many saves and approvals have been acknowledged. */
  get writes(): number {
    return this.acknowledged.versions.length + this.acknowledged.approvals.length;
  }

  /** Resolves once so many more writes have been acknowledged. */
  async progress(writes: number): Promise<void> {
    for (const goal = this.writes + writes; this.writes < goal;) await sleep(20);
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    await Promise.all(this.workers);
  }

  private async work(steps: Step[]): Promise<void> {
    while (!this.isStopping) for (const step of steps) if (!this.isStopping) await this.take(step).catch(this.note);
  }

  private readonly note = async (error: unknown): Promise<void> => {
    const { status, code, message } = error as { status?: number; code?: string; message: string };
    const outcome = String(status ?? code ?? message);
    this.failures.set(outcome, (this.failures.get(outcome) ?? 0) + 1);
    if (status !== 409) await sleep(BACK_OFF_MS);
  };

  private async take({ action, app, server, pick }: Step): Promise<void> {
    const { versions, requests, approvals } = this.acknowledged;
    const [admin, params] = [this.admin.at(this.urls[server]), { app }];
    if (action === "ingest") return this.ingest(server);
    const { version: live, content } = await admin.call(getConfig, { params });
    const body = { base_version: live, content: withTimeout(content, 1000 + this.serial++) };
    const keep = ({ version }: Saved): void =>
      void versions.push({ app, number: version.number, hash: version.content_hash });
    if (action === "edit") return keep(await admin.call(putConfig, { params, body }));
    if (action === "rollback")
      return keep(await admin.call(rollBack, { params, body: { version_id: String(1 + (pick % live)) } }));
    const { id } = await admin.call(submitRequest, { params, body: { ...body, title: "Sample request" } });
    requests.push(id);
    // The same approval goes to both servers at once.
    const approveAt = async (url: string): Promise<unknown> =>
      approvals.push({
        id,
        version: (await this.approver.at(url).call(approveRequest, { params: { id }, body: {} })).applied_version,
      });
    await Promise.all(this.urls.map((url) => approveAt(url).catch(this.note)));
  }

  /** As a gateway does, it sends a batch again to the other server when it hears nothing. */
  private async ingest(server: number): Promise<void> {
    const numbers = Array.from({ length: ROWS_PER_BATCH }, () => this.serial++);
    const body = ndjson(numbers.map((number) => sampleLog(number, Date.now())));
    const sendTo = (index: number): Promise<Receipt> =>
      this.writer.at(this.urls[index]).json("POST", "/api/v1/logs", body);
    await sendTo(server).catch((error: unknown) => this.note(error).then(() => sendTo(1 - server)));
    this.acknowledged.logs.push(...numbers.map((number) => `req-${number}`));
  }
}
