import { watchFile } from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "@/cli/client/connection";
import { EXIT, printable, type Output } from "@/cli/client/output";
import { ApiError } from "@/lib/client/api";
import { SYNC_WAIT_SECONDS } from "@/lib/domain/delivery/gateway-state";
import type { Rendering } from "@/lib/domain/delivery/portkey-config";
import { OperatorError } from "@/lib/domain/operator-error";
import { combineProbes, urlProbe } from "./health";
import { ManagedFile } from "./managed-file";
import { pass, type Agent } from "./pass";
import { SafeDelivery, type Safeguards } from "./safe-delivery";
import { Syncer, type Say } from "./syncer";

export type SyncOptions = Output & {
  out: string;
  as?: Rendering;
  exec?: string;
  mode: number;
  once?: boolean;
  name?: string;
  check?: string;
  health?: URL;
  litellm?: URL;
  healthHold: number;
  healthTimeout: number;
};

const WATCH_MS = 500;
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

/** A refused key does not come right by waiting. Nor does anything else that is wrong from the very start, but an absent server. */
function isFatal(error: unknown, hasWorked: boolean): boolean {
  if (!(error instanceof ApiError)) return !(hasWorked && error instanceof OperatorError);
  return (
    ["unauthorized", "forbidden"].includes(error.code) ||
    (!hasWorked && ["not_found", "invalid_request"].includes(error.code))
  );
}

function longestWait({ safe }: Agent): number {
  if (safe?.failure) return WAIT_SECONDS.failed;
  return safe?.ownsReloads ? WAIT_SECONDS.watching : SYNC_WAIT_SECONDS;
}

function describeHolding({ file, safe }: Agent): string {
  const holding = file.held?.version ? `Holding v${file.held.version}` : "Holding no version";
  return safe?.failure ? `${holding} after v${safe.failure.version} failed` : holding;
}

async function keepSyncing(agent: Agent, say: Say): Promise<never> {
  const { syncer, file, safe } = agent;
  let interruption = new AbortController();
  let [hasWorked, isSettled, failures, lastProblem] = [false, false, 0, ""];
  let [reloadFailures, reloadAgainAt] = [0, 0];
  let isWaiting = false;
  let drifts: number[] = [];
  watchFile(file.named, { interval: WATCH_MS }, () => isWaiting && interruption.abort("edited"));

  for (;;) {
    interruption = new AbortController();
    const retriesReload = Date.now() >= reloadAgainAt;
    const untilRetry = syncer.needsReload(!safe?.ownsReloads)
      ? Math.max(0, Math.ceil((reloadAgainAt - Date.now()) / 1000))
      : Infinity;
    const seconds = isSettled ? Math.min(longestWait(agent), untilRetry) : 0;
    const [startedAt, before] = [Date.now(), file.held];
    try {
      isWaiting = seconds > 0;
      const hasDrifted = await pass(agent, { waitSeconds: seconds, interruption, retriesReload });
      // A program that keeps rewriting the file must not keep the gateway restarting.
      drifts = [...drifts.filter((time) => time > Date.now() - DRIFT_MEMORY_MS), ...(hasDrifted ? [Date.now()] : [])];
      if (hasDrifted && drifts.length > 3) await sleep(backOff(RECONNECT, drifts.length));
      if (!hasWorked || lastProblem)
        say("in_sync", `${describeHolding(agent)}, and waiting for changes.`, { version: file.held?.version });
      [hasWorked, isSettled, failures, lastProblem] = [true, true, 0, ""];
      if (file.held?.reload !== "failed") reloadFailures = 0;
      else if (file.held !== before) reloadAgainAt = Date.now() + backOff(RELOAD_AGAIN, reloadFailures++);
      // A proxy that drops the Prefer header would otherwise turn the wait into a busy loop.
      if (seconds > 0 && file.held === before) await sleep(Math.max(0, startedAt + 1000 - Date.now()));
    } catch (error) {
      if (isFatal(error, hasWorked)) throw error;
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

async function safeguardsFrom(options: SyncOptions, file: ManagedFile): Promise<Safeguards | undefined> {
  const { check, health, litellm, healthHold: holdSeconds, healthTimeout: timeoutSeconds } = options;
  const probe = combineProbes([
    ...(health ? [urlProbe(health)] : []),
    ...(litellm ? [(await import("./litellm/probe")).litellmProbe(litellm, path.dirname(file.named))] : []),
  ]);
  return check || probe ? { check, probe, timing: { holdSeconds, timeoutSeconds } } : undefined;
}

export async function sync(app: string, options: SyncOptions): Promise<void> {
  const { out, as, exec, mode, once, name, json } = options;
  const server = connect();
  const file = new ManagedFile(out, as ? `${app} as ${as}` : app, mode);
  // For programs, one run is one JSON document.
  const events: object[] = [];
  const say: Say = (event, message, facts) => {
    const time = new Date().toISOString();
    if (once && json) events.push({ event, message, ...facts });
    else
      console.log(
        json ? JSON.stringify({ time, event, message, ...facts }) : printable(once ? message : `${time} ${message}`),
      );
  };
  const syncer = new Syncer(
    server,
    file,
    { app, gateway: name ?? `${os.hostname()}:${file.held?.firstPath ?? file.path}`.slice(0, 300), as, exec },
    say,
  );
  const safeguards = await safeguardsFrom(options, file);
  const agent = { syncer, file, safe: safeguards && new SafeDelivery(syncer, file, safeguards, say) };
  if (!once) {
    // Every write is synchronous, so a signal is handled only between them.
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(EXIT.fine));
    return keepSyncing(agent, say);
  }
  const drifted = await pass(agent, { waitSeconds: 0, interruption: new AbortController(), retriesReload: true });
  const { version, reload } = file.held ?? {};
  const { verified, trouble: state, failed_version, reason } = agent.safe?.health ?? {};
  const result = { version, reload, drifted, verified, state, failed_version, reason, events };
  console.log(
    json ? JSON.stringify(result, null, 2) : printable([`${describeHolding(agent)}.`, reason].join(" ").trim()),
  );
  const hasFailed = (state && state !== "differs") || reload === "failed";
  process.exitCode = hasFailed ? EXIT.error : drifted || state ? EXIT.differs : EXIT.fine;
}
