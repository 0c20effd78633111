import { setTimeout as sleep } from "node:timers/promises";
import type { GatewayHealth } from "@/lib/contracts/delivery";
import type { Delivery, GatewayFile } from "./gateway-file";
import { awaitHealth, REPLACED, type HealthTiming, type Observation, type Probe } from "./health";
import { Journal } from "./journal";
import { describeFailedCommand } from "./reloader";
import { describeExit, runCommand } from "./run-command";
import type { Fetched, Log, Syncer } from "./syncer";

export type Safeguards = {
  check?: string;
  probe?: Probe;
  timing: HealthTiming;
  /** Throws if a delivery that began now could not be finished. */
  assertReady?: () => Promise<void>;
  /** The reload itself shows that the old processes are gone, so the probe need not tell them from the new. */
  awaitsReplacement?: boolean;
};

const RECHECK_MS = 1000;

/** Checks a version before it replaces the gateway's file, verifies it afterwards, and puts the last good file back if it fails. */
export class SafeDelivery {
  private readonly journal: Journal;
  private seen?: Observation;

  constructor(
    private readonly syncer: Syncer,
    private readonly file: GatewayFile,
    private readonly safeguards: Safeguards,
    private readonly log: Log,
  ) {
    this.journal = new Journal(file);
  }

  /** The version that failed, which is not fetched again while it is live. */
  get failure(): Delivery | undefined {
    return this.journal.entries.failure;
  }

  /** With a health check, a reload is part of a trial and is never repeated by itself. */
  get ownsReloads(): boolean {
    return this.safeguards.probe !== undefined;
  }

  get health(): GatewayHealth {
    const { failure, verifiedEtag, retryId } = this.journal.entries;
    const { problem, differences } = this.seen ?? {};
    const verified = this.seen !== undefined && !problem && verifiedEtag === this.file.held?.etag;
    const base = { verified, failed_version: failure?.version, retry_id: retryId };
    if (!problem && failure)
      return { ...base, trouble: failure.outcome === "down" ? undefined : failure.outcome, reason: failure.reason };
    if (!problem) return { ...base, trouble: differences ? "differs" : undefined, reason: differences };
    if (failure?.outcome === "down") return { ...base, trouble: "down", reason: failure.reason };
    const putBack =
      failure?.outcome === "restored" ? "The last good file was put back, but that fails too." : undefined;
    return { ...base, trouble: "down", reason: [failure?.reason, putBack, problem].filter(Boolean).join(" ") };
  }

  /** Finishes what a sync that was killed had begun. It needs no server. */
  async resume(): Promise<void> {
    const { trying, failure } = this.journal.entries;
    if (failure?.isRestoreDue) await this.syncer.whileTrying(failure.version, () => this.restore());
    else if (
      trying &&
      this.ownsReloads &&
      this.file.held?.etag === trying.etag &&
      (await this.file.inspect()).state === "intact"
    )
      await this.syncer.whileTrying(trying.version, () =>
        this.verify(trying, { isChanged: this.file.held?.reload === "due" }),
      );
  }

  /** Returns whether this is a press of Retry that has not been taken up before. */
  async takeRetry(retryId: string | null | undefined): Promise<boolean> {
    if (!retryId || retryId === this.journal.entries.retryId) return false;
    const { failure } = this.journal.entries;
    await this.journal.write({
      retryId,
      failure: undefined,
      trying: failure && { version: failure.version, etag: failure.etag },
    });
    if (this.file.held && this.file.held.etag === failure?.etag)
      await this.file.note({ ...this.file.held, reload: "due" });
    if (failure) this.log("retrying_version", `Trying v${failure.version} again.`, { version: failure.version });
    return true;
  }

  async deliver(fetched: Fetched): Promise<void> {
    const { file, journal } = this;
    const next = { version: fetched.version, etag: fetched.etag };
    const { failure, trying } = journal.entries;
    const [isIntact, isHeld] = [(await file.inspect()).state === "intact", file.held?.etag === next.etag];
    // After a rollback, the version that was put back is live again under a new number.
    if (isIntact && isHeld && failure && failure.etag !== next.etag) {
      await this.syncer.install(fetched);
      return journal.write({ failure: undefined });
    }
    await this.safeguards.assertReady?.();
    await this.syncer.whileTrying(next.version, async () => {
      const isUnproven = [failure?.etag, trying?.etag].includes(file.held?.etag ?? "none");
      if ((isIntact || !file.held?.version) && !isUnproven && file.read()?.toString() !== fetched.body)
        await journal.keepAsGood();
      const refusal = isHeld ? undefined : (file.findObstacle?.(fetched.body) ?? (await this.runCheck(fetched)));
      if (refusal) return this.fail(next, "refused", refusal);
      await journal.write({ failure: undefined, trying: this.ownsReloads ? next : undefined });
      await this.syncer.reportLateEdit();
      const installed = await this.syncer.install(fetched);
      if (this.ownsReloads) await this.verify(next, installed);
    });
  }

  /** While the live version is one that failed, the server has nothing to replace a hand edit with. */
  async settleEdit(): Promise<void> {
    const { failure, verifiedEtag } = this.journal.entries;
    if ((await this.file.inspect()).state === "intact")
      return verifiedEtag === this.file.held?.etag ? this.journal.keepAsGood() : undefined;
    if (!failure) return;
    const good = this.journal.lastGood;
    if (!good || good.etag !== this.file.held?.etag) await this.journal.write({ failure: undefined });
    else if (!this.ownsReloads) await this.syncer.install({ ...good, body: good.bytes });
    else {
      await this.journal.write({ failure: { ...failure, isRestoreDue: true } });
      await this.resume();
    }
  }

  /** Looks at the gateway between deliveries. It reports what it sees, and never restarts anything. */
  async watch(): Promise<void> {
    const { file, journal } = this;
    if (!this.ownsReloads) return;
    let seen = await this.probe();
    // A gateway that was never reloaded is healthy with some other file.
    const awaitsProof =
      file.held !== undefined && journal.entries.verifiedEtag !== file.held.etag && file.held.reload !== "failed";
    // One lost answer is no outage, and one good answer is no proof.
    if (seen.problem && !this.seen?.problem) seen = await sleep(RECHECK_MS).then(() => this.probe());
    else if (!seen.problem && awaitsProof)
      seen = await awaitHealth(() => this.probe(), { ...this.safeguards.timing, timeoutSeconds: 0 });
    if (!seen.problem && file.held && awaitsProof) await this.markVerified(file.held);
    if (seen.problem && seen.problem !== this.seen?.problem) this.log("down", `The gateway is down. ${seen.problem}`);
    else if (!seen.problem && this.seen?.problem) this.log("up", "The gateway is healthy again.");
    this.record(seen);
  }

  private probe(): Promise<Observation> {
    return this.safeguards.probe?.(this.file.read()?.toString() ?? "") ?? Promise.resolve({ isAnswering: false });
  }

  private async probeBeforeReload(): Promise<Observation> {
    return this.safeguards.awaitsReplacement ? REPLACED : this.probe();
  }

  private record(seen: Observation): void {
    if (seen.differences && !seen.problem && seen.differences !== this.seen?.differences)
      this.log("differs", seen.differences);
    this.seen = seen;
  }

  private async runCheck({ body, version }: Fetched): Promise<string | undefined> {
    const { check } = this.safeguards;
    if (!check) return undefined;
    const logFile = this.file.beside("check.log");
    const exitCode = await this.file.withCandidate(body, (file) => runCommand(check, { file, version, logFile }));
    if (exitCode === 0) return undefined;
    this.log("check_failed", `The check's output is in ${logFile}.`, { version, exit_code: exitCode });
    return `The check ${describeExit(exitCode)}.`;
  }

  private async reloadAndWait(isChanged: boolean): Promise<Observation> {
    const before = isChanged || this.safeguards.awaitsReplacement ? await this.probeBeforeReload() : undefined;
    if (isChanged || this.syncer.needsReload(false)) await this.syncer.reload();
    const { reload, exitCode, problem = describeFailedCommand(exitCode) } = this.file.held ?? {};
    if (reload === "failed") return { isAnswering: false, problem };
    return awaitHealth(() => this.probe(), this.safeguards.timing, before);
  }

  private async verify(next: Delivery, { isChanged }: { isChanged: boolean }): Promise<void> {
    const seen = await this.reloadAndWait(isChanged);
    this.record(seen);
    if (!seen.problem) return this.markVerified(next);
    const good = this.journal.lastGood;
    if (!good || good.etag === next.etag)
      return this.fail(next, "down", `${seen.problem} There is no last good file to put back.`);
    await this.fail(next, "restored", seen.problem);
    await this.restore();
  }

  private async markVerified({ version, etag }: Delivery): Promise<void> {
    const { failure } = this.journal.entries;
    // An edit that was made during the trial is not the version that passed it.
    if ((await this.file.inspect()).state === "intact") await this.journal.keepAsGood();
    await this.journal.write({
      trying: undefined,
      verifiedEtag: etag,
      failure: failure?.etag === etag ? undefined : failure,
    });
    this.log("verified", `Verified v${version}.`, { version });
  }

  private async fail(next: Delivery, outcome: "refused" | "restored" | "down", reason: string): Promise<void> {
    const failure = { ...next, outcome, reason, isRestoreDue: outcome === "restored" };
    await this.journal.write({ trying: undefined, failure });
    this.log("failed", `v${next.version} failed. ${reason}`, { version: next.version, reason });
  }

  private async restore(): Promise<void> {
    const { file, journal } = this;
    const good = journal.lastGood;
    const { failure } = journal.entries;
    if (!failure) return;
    if (!good) return this.fail(failure, "down", `${failure.reason} There is no last good file to put back.`);
    // A restore does not wait for the server.
    await this.syncer.reportLateEdit().catch(() => undefined);
    await file.install(good.bytes, good);
    const before = await this.probeBeforeReload();
    if (!this.safeguards.awaitsReplacement || this.syncer.needsReload(false)) await this.syncer.reload();
    const hasReloaded = file.held?.reload !== "failed";
    // A reload that failed may have left the good process running, so health decides.
    const seen = await awaitHealth(
      () => this.probe(),
      this.safeguards.timing,
      hasReloaded && before.problem ? before : undefined,
    );
    this.record(seen);
    const reason = hasReloaded ? failure.reason : `${failure.reason} Reloading the last good file failed too.`;
    await journal.write({
      failure: { ...failure, reason, isRestoreDue: false },
      verifiedEtag: seen.problem ? undefined : good.etag,
    });
    const what = good.version > 0 ? `v${good.version}` : "the file that was there before";
    if (seen.problem)
      this.log("down", `Put back ${what}, but that fails too. ${seen.problem}`, { version: good.version });
    else this.log("restored", `Put back ${what}, and the gateway is healthy.`, { version: good.version });
  }
}
