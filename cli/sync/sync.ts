import os from "node:os";
import path from "node:path";
import { connect } from "@/cli/client/connection";
import { EXIT, printable, type Output } from "@/cli/client/output";
import type { Rendering } from "@/lib/domain/delivery/portkey-config";
import { combineProbes, urlProbe } from "./health";
import { ManagedFile } from "./managed-file";
import { describeHolding, runPass, type Agent } from "./pass";
import { SafeDelivery } from "./safe-delivery";
import { SyncLoop } from "./sync-loop";
import { Syncer, type Log } from "./syncer";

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

/** `gatebook sync`: keeps a gateway's file equal to the app's live config, in one pass or until it is stopped. */
export async function sync(app: string, options: SyncOptions): Promise<void> {
  if (options.once) return syncOnce(app, options);
  const agent = await createAgent(app, options, (event, message, facts) => {
    const time = new Date().toISOString();
    console.log(options.json ? JSON.stringify({ time, event, message, ...facts }) : printable(`${time} ${message}`));
  });
  // Every write is synchronous, so a signal is handled only between them.
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(EXIT.fine));
  return new SyncLoop(agent).run();
}

async function syncOnce(app: string, options: SyncOptions): Promise<void> {
  // For programs, one run is one JSON document.
  const events: object[] = [];
  const agent = await createAgent(app, options, (event, message, facts) => {
    if (options.json) events.push({ event, message, ...facts });
    else console.log(printable(message));
  });
  const drifted = await runPass(agent, { waitSeconds: 0, interruption: new AbortController(), retriesReload: true });

  const { version, reload } = agent.file.held ?? {};
  const { verified, trouble: state, failed_version, reason } = agent.safe?.health ?? {};
  const result = { version, reload, drifted, verified, state, failed_version, reason, events };
  const summary = `${describeHolding(agent)}. ${reason ?? ""}`.trim();
  console.log(options.json ? JSON.stringify(result, null, 2) : printable(summary));
  if (reload === "failed" || (state && state !== "differs")) process.exitCode = EXIT.error;
  else process.exitCode = drifted || state ? EXIT.differs : EXIT.fine;
}

async function createAgent(app: string, options: SyncOptions, log: Log): Promise<Agent> {
  const { as, exec, check, health, litellm } = options;
  const server = connect();
  const file = new ManagedFile(options.out, as ? `${app} as ${as}` : app, options.mode);
  const gateway = options.name ?? `${os.hostname()}:${file.held?.firstPath ?? file.path}`.slice(0, 300);
  const syncer = new Syncer(server, file, { app, gateway, as, exec }, log);

  const probes = health ? [urlProbe(health)] : [];
  if (litellm) probes.push((await import("./litellm/probe")).litellmProbe(litellm, path.dirname(file.named)));
  const probe = combineProbes(probes);
  const timing = { holdSeconds: options.healthHold, timeoutSeconds: options.healthTimeout };
  const safe = check || probe ? new SafeDelivery(syncer, file, { check, probe, timing }, log) : undefined;
  return { syncer, file, safe, log };
}
