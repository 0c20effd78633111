import { watchFile } from "node:fs";
import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "@/cli/client/connection";
import { EXIT, printable, type Output } from "@/cli/client/output";
import { ApiError } from "@/lib/client/api";
import { SYNC_WAIT_SECONDS } from "@/lib/domain/delivery/gateway-state";
import type { Rendering } from "@/lib/domain/delivery/portkey-config";
import { OperatorError } from "@/lib/server/operator-error";
import { ManagedFile } from "./managed-file";
import { Syncer, type Say } from "./syncer";

export type SyncOptions = Output & {
  out: string;
  as?: Rendering;
  exec?: string;
  mode: number;
  once?: boolean;
  name?: string;
};

const WATCH_MS = 500;
/** Editors save in several steps. */
const SETTLE_MS = 200;
const DRIFT_MEMORY_MS = 120_000;
const ANSWER_MS = 15_000;
const RECONNECT = { firstMs: 250, longestMs: 10_000 };
const RELOAD_AGAIN = { firstMs: 10_000, longestMs: 600_000 };

/** Doubles with each failure. The jitter keeps a fleet from coming back in step. */
function backOff({ firstMs, longestMs }: typeof RECONNECT, failures: number): number {
  return Math.min(longestMs, firstMs * 2 ** failures) * (0.75 + Math.random() / 4);
}

/** One pass: report a hand edit, fetch, reload if due, and report. Returns whether there was drift. */
async function pass(
  syncer: Syncer,
  file: ManagedFile,
  wait: { seconds: number; interruption: AbortController; retriesReload: boolean },
): Promise<boolean> {
  const found = file.inspect();
  const hasDrifted = found.state === "edited" && (await syncer.reportEdit(found.bytes));
  const { seconds, interruption } = wait;
  const timer = setTimeout(() => interruption.abort(new DOMException("", "TimeoutError")), seconds * 1000 + ANSWER_MS);
  try {
    await syncer.fetch(found.state === "intact", { seconds, signal: interruption.signal });
  } catch (error) {
    // The gateway of an inactive app is still there, and should not look silent.
    if (error instanceof ApiError && error.code === "app_not_active") await syncer.report();
    throw error;
  } finally {
    clearTimeout(timer);
  }
  if (syncer.needsReload(wait.retriesReload)) await syncer.reload();
  await syncer.report();
  return hasDrifted;
}

/** A refused key does not come right by waiting. Nor does anything else that is wrong from the very start, but an absent server. */
function isHopeless(error: unknown, hasWorked: boolean): boolean {
  if (!(error instanceof ApiError)) return !(hasWorked && error instanceof OperatorError);
  return (
    ["unauthorized", "forbidden"].includes(error.code) ||
    (!hasWorked && ["not_found", "invalid_request"].includes(error.code))
  );
}

async function keepSyncing(syncer: Syncer, file: ManagedFile, say: Say): Promise<never> {
  let interruption = new AbortController();
  let [hasWorked, isSettled, failures, lastProblem] = [false, false, 0, ""];
  let [reloadFailures, reloadAgainAt] = [0, 0];
  let isWaiting = false;
  let drifts: number[] = [];
  watchFile(file.path, { interval: WATCH_MS }, () => isWaiting && interruption.abort("edited"));

  for (;;) {
    interruption = new AbortController();
    const retriesReload = Date.now() >= reloadAgainAt;
    const untilRetry = syncer.needsReload(true)
      ? Math.max(0, Math.ceil((reloadAgainAt - Date.now()) / 1000))
      : Infinity;
    const seconds = isSettled ? Math.min(SYNC_WAIT_SECONDS, untilRetry) : 0;
    const [startedAt, before] = [Date.now(), file.held];
    try {
      isWaiting = seconds > 0;
      const hasDrifted = await pass(syncer, file, { seconds, interruption, retriesReload });
      // A program that keeps rewriting the file must not keep the gateway restarting.
      drifts = [...drifts.filter((time) => time > Date.now() - DRIFT_MEMORY_MS), ...(hasDrifted ? [Date.now()] : [])];
      if (hasDrifted && drifts.length > 3) await sleep(backOff(RECONNECT, drifts.length));
      if (!hasWorked || lastProblem)
        say("in_sync", `Holding v${file.held?.version}, and waiting for changes.`, { version: file.held?.version });
      [hasWorked, isSettled, failures, lastProblem] = [true, true, 0, ""];
      if (file.held?.reload !== "failed") reloadFailures = 0;
      else if (file.held !== before) reloadAgainAt = Date.now() + backOff(RELOAD_AGAIN, reloadFailures++);
      // A proxy that drops the Prefer header would otherwise turn the wait into a busy loop.
      if (seconds > 0 && file.held === before) await sleep(Math.max(0, startedAt + 1000 - Date.now()));
    } catch (error) {
      if (isHopeless(error, hasWorked)) throw error;
      if (interruption.signal.reason === "edited") {
        await sleep(SETTLE_MS);
        continue;
      }
      const { message } = error as Error;
      if (message !== lastProblem) say("retrying", `${message} The file stays as it is, and sync keeps trying.`);
      [isSettled, lastProblem] = [false, message];
      await sleep(backOff(RECONNECT, failures++));
    }
  }
}

export async function sync(app: string, { out, as, exec, mode, once, name, json }: SyncOptions): Promise<void> {
  const server = connect();
  const file = new ManagedFile(out, as ? `${app} as ${as}` : app, mode);
  const say: Say = (event, message, facts) => {
    const time = new Date().toISOString();
    console.log(
      json ? JSON.stringify({ time, event, message, ...facts }) : printable(once ? message : `${time} ${message}`),
    );
  };
  const gateway = name ?? `${os.hostname()}:${file.path}`.slice(0, 300);
  if (!once) {
    // Every write is synchronous, so a signal is handled only between them.
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(EXIT.fine));
    return keepSyncing(new Syncer(server, file, { app, gateway, as, exec }, say), file, say);
  }
  // For programs, one run is one JSON document.
  const events: object[] = [];
  const collect: Say = (event, message, facts) => events.push({ event, message, ...facts });
  const syncer = new Syncer(server, file, { app, gateway, as, exec }, json ? collect : say);
  const drifted = await pass(syncer, file, { seconds: 0, interruption: new AbortController(), retriesReload: true });
  const { version, reload } = file.held ?? {};
  console.log(json ? JSON.stringify({ version, reload, drifted, events }, null, 2) : `Holding v${version}.`);
  process.exitCode = reload === "failed" ? EXIT.error : drifted ? EXIT.differs : EXIT.fine;
}
