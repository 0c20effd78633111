import { setTimeout as sleep } from "node:timers/promises";
import { ApiError } from "@/lib/client/api";
import { SYNC_WAIT_SECONDS } from "@/lib/domain/delivery/gateway-state";
import { OperatorError } from "@/lib/domain/operator-error";
import { RetryableError } from "./gateway-file";
import { describeHolding, runPass, type Agent } from "./pass";

/** Editors save in several steps. */
const SETTLE_MS = 200;
const DRIFT_MEMORY_MS = 120_000;
/** How long to wait for a change before looking at the gateway again, or for a press of Retry. */
const WAIT_SECONDS = { watching: 8, failed: 3 };
const RECONNECT = { firstMs: 250, longestMs: 10_000 };
const RELOAD_AGAIN = { firstMs: 10_000, longestMs: 600_000 };

/** Doubles with each failure. The jitter keeps a fleet from coming back in step. */
function backOff({ firstMs, longestMs }: typeof RECONNECT, failures: number): number {
  return Math.min(longestMs, firstMs * 2 ** failures) * (0.75 + Math.random() / 4);
}

/** Runs one pass after another. A pass waits at the server for a new version, and a hand edit ends that wait early. */
export class SyncLoop {
  private hasWorked = false;
  /** Set for as long as passes fail. */
  private outage?: { message: string; failures: number };
  private readonly reloadRetry = { failures: 0, dueAt: 0 };
  private driftTimes: number[] = [];

  constructor(private readonly agent: Agent) {}

  async run(): Promise<never> {
    let waiting: AbortController | undefined;
    this.agent.file.watch(() => waiting?.abort("edited"));
    for (;;) {
      const interruption = new AbortController();
      const waitSeconds = this.chooseWaitSeconds();
      waiting = waitSeconds > 0 ? interruption : undefined;
      try {
        await this.step(waitSeconds, interruption);
      } catch (error) {
        if (this.isFatal(error)) throw error;
        if (interruption.signal.reason === "edited") await sleep(SETTLE_MS);
        else await this.waitAfterFailure(error as Error);
      }
    }
  }

  private chooseWaitSeconds(): number {
    const { syncer, safe } = this.agent;
    if (!this.hasWorked || this.outage) return 0;
    const usual = safe?.ownsReloads ? WAIT_SECONDS.watching : SYNC_WAIT_SECONDS;
    const longest = safe?.failure ? WAIT_SECONDS.failed : usual;
    if (!syncer.needsReload(!safe?.ownsReloads)) return longest;
    return Math.min(longest, Math.max(0, Math.ceil((this.reloadRetry.dueAt - Date.now()) / 1000)));
  }

  private async step(waitSeconds: number, interruption: AbortController): Promise<void> {
    const { file, log } = this.agent;
    const startedAt = Date.now();
    const heldBefore = file.held;
    const retriesReload = startedAt >= this.reloadRetry.dueAt;
    const hasDrifted = await runPass(this.agent, { waitSeconds, interruption, retriesReload });
    if (hasDrifted) await this.throttleDrift();

    if (!this.hasWorked || this.outage)
      log("in_sync", `${describeHolding(this.agent)}, and waiting for changes.`, { version: file.held?.version });
    this.hasWorked = true;
    this.outage = undefined;

    const hasChanged = file.held !== heldBefore;
    if (file.held?.reload !== "failed") this.reloadRetry.failures = 0;
    else if (hasChanged) this.reloadRetry.dueAt = Date.now() + backOff(RELOAD_AGAIN, this.reloadRetry.failures++);
    // A proxy that drops the Prefer header would otherwise turn the wait into a busy loop.
    if (waitSeconds > 0 && !hasChanged) await sleep(Math.max(0, startedAt + 1000 - Date.now()));
  }

  /** A program that keeps rewriting the file must not keep the gateway restarting. */
  private async throttleDrift(): Promise<void> {
    this.driftTimes = [...this.driftTimes.filter((time) => time > Date.now() - DRIFT_MEMORY_MS), Date.now()];
    if (this.driftTimes.length > 3) await sleep(backOff(RECONNECT, this.driftTimes.length));
  }

  /** A refused key does not come right by waiting. Nor does anything that is wrong from the start, but an absent server. */
  private isFatal(error: unknown): boolean {
    if (error instanceof RetryableError) return false;
    if (!(error instanceof ApiError)) return !(this.hasWorked && error instanceof OperatorError);
    if (["unauthorized", "forbidden"].includes(error.code)) return true;
    return !this.hasWorked && ["not_found", "invalid_request"].includes(error.code);
  }

  private async waitAfterFailure({ message }: Error): Promise<void> {
    if (message !== this.outage?.message)
      this.agent.log("retrying", `${message} The file stays as it is, and sync keeps trying.`);
    const failures = this.outage?.failures ?? 0;
    this.outage = { message, failures: failures + 1 };
    await sleep(backOff(RECONNECT, failures));
  }
}
