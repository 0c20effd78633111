import { connect, type Connection } from "@/cli/client/connection";
import { EXIT, printable, type Output } from "@/cli/client/output";
import type { Rendering } from "@/lib/domain/delivery/portkey-config";
import { OperatorError } from "@/lib/domain/operator-error";
import type { Destination } from "./destination";
import { combineProbes, urlProbe } from "./health";
import type { KubeOptions } from "./kube/names";
import { ManagedFile } from "./managed-file";
import { describeHolding, runPass, type Agent } from "./pass";
import { commandReloader } from "./reloader";
import { SafeDelivery } from "./safe-delivery";
import { SyncLoop } from "./sync-loop";
import { Syncer, type Log } from "./syncer";

export type SyncOptions = Output &
  KubeOptions & {
    out?: string;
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
  // Every write is atomic, and the next sync goes on from the last one.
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

async function openDestination(app: string, options: SyncOptions, server: Connection, log: Log): Promise<Destination> {
  const { out, exec, kubeSecret, kubeKey, kubeRestart, healthTimeout: stallSeconds } = options;
  const source = options.as ? `${app} as ${options.as}` : app;
  if (kubeSecret) {
    const { openCluster } = await import("./kube/open-cluster");
    return openCluster({ kubeSecret, kubeKey, kubeRestart, source, stallSeconds, server, log });
  }
  if (kubeKey ?? kubeRestart)
    throw new OperatorError("--kube-key and --kube-restart need --kube-secret NAMESPACE/NAME.");
  if (out === undefined)
    throw new OperatorError("Say where the config goes, with --out FILE or --kube-secret NAMESPACE/NAME.");
  const file = new ManagedFile(out, source, options.mode);
  return { file, reloader: exec ? commandReloader(exec, file) : undefined };
}

async function createAgent(app: string, options: SyncOptions, log: Log): Promise<Agent> {
  const { as, check, health, litellm } = options;
  const server = connect();
  const { file, reloader, probe: ownProbe, assertReady } = await openDestination(app, options, server, log);
  const gateway = options.name ?? file.defaultGatewayName.slice(0, 300);
  const syncer = new Syncer(server, file, { app, gateway, as, reloader }, log);

  const probes = [ownProbe, health && urlProbe(health)].filter((probe) => probe !== undefined);
  if (litellm) probes.push((await import("./litellm/probe")).litellmProbe(litellm, file.folder));
  const probe = combineProbes(probes);
  const timing = { holdSeconds: options.healthHold, timeoutSeconds: options.healthTimeout };
  const safeguards = { check, probe, timing, assertReady, awaitsReplacement: reloader?.awaitsReplacement };
  const safe = check || probe || assertReady ? new SafeDelivery(syncer, file, safeguards, log) : undefined;
  return { syncer, file, safe, log };
}
