import { setTimeout as sleep } from "node:timers/promises";
import { RetryableError, type GatewayFile, type Held } from "@/cli/sync/gateway-file";
import type { Observation } from "@/cli/sync/health";
import type { Reloaded, Reloader } from "@/cli/sync/reloader";
import type { Log } from "@/cli/sync/syncer";
import type { ApiServer } from "./api-server";
import { describeObject, type SecretName, type WorkloadName } from "./names";
import {
  countPods,
  findMissedDeadline,
  findRestartObstacle,
  findWait,
  isObserved,
  type Workload,
} from "./rollout-status";

type Settings = { object: SecretName & WorkloadName; stallSeconds: number };

/** kubectl's own annotation, which Helm and Argo CD leave alone. */
const RESTARTED_AT = "kubectl.kubernetes.io/restartedAt";
const LOOK_EVERY_MS = 500;

/** Restarts a workload as `kubectl rollout restart` does, and follows its rollout. */
export class WorkloadRestarter implements Reloader {
  readonly awaitsReplacement = true;

  constructor(
    private readonly api: ApiServer,
    private readonly file: GatewayFile,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  async reload(held: Held): Promise<Reloaded> {
    const { object } = this.settings;
    // The time is noted first. Setting the same one again changes nothing, so a sync that takes over only follows.
    const { restartedAt = new Date().toISOString() } = held;
    if (!held.restartedAt) await this.file.note({ ...held, reload: "due", restartedAt });
    const template = { metadata: { annotations: { [RESTARTED_AT]: restartedAt } } };
    const patched = await this.api.patch<Workload>(object, { spec: { template } });
    this.log("restarting", `Following the rollout of ${describeObject(object)}.`, { version: held.version });
    // Until the controller has seen the restart, the conditions are those of the rollout before.
    const problem = await this.follow(isObserved(patched) ? undefined : findMissedDeadline(patched));
    return { problem: problem && `The rollout of ${describeObject(object)} ${problem}.` };
  }

  /** One pod that is away is no outage, so only a workload with none to serve is down. */
  async probe(): Promise<Observation> {
    const { object } = this.settings;
    const { wanted, available } = countPods(object.kind, await this.api.get<Workload>(object));
    if (wanted === 0 || available > 0) return { isAnswering: true };
    return { isAnswering: false, problem: `No pod of ${describeObject(object)} is available.` };
  }

  /** Returns the workload, unless a restart would do nothing to it. */
  async getRestartable(): Promise<Workload> {
    const { object } = this.settings;
    const workload = await this.api.get<Workload>(object);
    const obstacle = findRestartObstacle(workload);
    if (obstacle) throw new RetryableError(`Sync cannot restart ${describeObject(object)} while ${obstacle}.`);
    return workload;
  }

  /** A large fleet takes long, so the clock starts again at each step. Pods that flap repeat a step, which does not count. */
  private async follow(earlierDeadline: string | undefined): Promise<string | undefined> {
    const { object, stallSeconds } = this.settings;
    const steps = new Set<string>();
    for (let movedAt = 0; ; await sleep(LOOK_EVERY_MS)) {
      const workload = await this.getRestartable();
      // New pods would start on the edit, so their fate would say nothing of the version.
      if (this.file.held?.version && (await this.file.inspect()).state === "edited")
        throw new RetryableError(`Someone changed ${this.file.path} during the rollout.`);
      const wait = findWait(object.kind, workload);
      if (!wait) return undefined;
      const deadline = isObserved(workload) && findMissedDeadline(workload);
      if (deadline && deadline !== earlierDeadline) return `passed its progress deadline: ${wait}`;
      if (!steps.has(wait)) movedAt = performance.now();
      steps.add(wait);
      if (performance.now() - movedAt >= stallSeconds * 1000) return `stalled for ${stallSeconds} seconds: ${wait}`;
    }
  }
}
