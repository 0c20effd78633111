import path from "node:path";
import { OperatorError } from "@/lib/domain/operator-error";
import { createDefaultTenant, issueSetupToken, needsSetup } from "@/lib/server/access/tenants/first-tenant";
import type { Services } from "@/lib/server/context";
import { dispatchUntilClosed } from "@/lib/server/notifications/dispatcher";
import { limitLoneWrites } from "@/lib/server/platform/db/commit-limit";
import { Signals } from "@/lib/server/platform/db/signals";
import { Watchdog } from "@/lib/server/platform/db/watchdog";
import { log } from "@/lib/server/platform/log";
import { provideRuntime } from "@/lib/server/platform/runtime";
import { readSettings, type Settings } from "@/lib/server/platform/settings";
import { keepHeapsSmall, WorkerPool } from "@/lib/server/platform/worker-pool";
import { startTelemetry } from "@/server/http/telemetry";
import { startEmbedded } from "@/server/postgres/embedded";
import { workUntilClosed } from "./background-work";
import { checkLogStore } from "./check-log-store";
import { startHousekeeping } from "./housekeeping";
import { openInstance } from "./instance";
import { masterKeyFile } from "./master-key-file";
import { PACKAGE_ROOT, WORKER_FILE } from "./package-root";

/** Makes the first admin from the settings, or else returns the lines that tell how to. */
async function setUp(
  services: Services,
  { adminEmail: email, adminPassword: password, arePasswordsOff }: Settings,
  url: string,
): Promise<string[]> {
  if (!(await needsSetup(services.db))) return [];
  if (arePasswordsOff && !email)
    throw new OperatorError("With passwords off, name the first admin in GATEBOOK_ADMIN_EMAIL.");
  if (email && (password || arePasswordsOff)) {
    await createDefaultTenant(services, { email, password });
    return ["", `Created the first admin, ${email}.`];
  }
  if (email)
    throw new OperatorError("GATEBOOK_ADMIN_EMAIL is set without GATEBOOK_ADMIN_PASSWORD. Set both, or neither.");
  return [
    "",
    "Create your organisation and its first admin with this one-time link:",
    `  ${url}/setup?token=${await issueSetupToken(services)}`,
  ];
}

async function addDemo(services: Services): Promise<string[]> {
  const accounts = await (await import("@/server/demo/add-demo")).addDemo(services);
  const rows = accounts.map(({ role, email, password }) => `  ${role.padEnd(9)} ${email.padEnd(26)} ${password}`);
  return ["", "Sign in to the sample tenant as:", ...rows];
}

function stopRequested(): Promise<void> {
  // The listeners stay, because npm passes on a Ctrl-C that the terminal has already delivered.
  return new Promise((resolve) =>
    ["SIGINT", "SIGTERM", "SIGHUP"].forEach((signal) => process.on(signal, () => resolve())),
  );
}

export async function start({ demo = false, dev = false }: { demo?: boolean; dev?: boolean }): Promise<void> {
  const settings = readSettings(process.env);
  if (demo && settings.arePasswordsOff)
    throw new OperatorError("The sample tenant needs passwords, and GATEBOOK_PASSWORDS is off.");
  keepHeapsSmall();
  const stopped = stopRequested();
  // React and Next choose their builds when they are first imported. It is a plain copy, because the YAML library reads
  // a variable for each token, and the real environment is slow to read.
  process.env = { ...process.env, NODE_ENV: dev ? "development" : "production" };
  const { listen } = await import("@/server/http/web-server");
  log.level = settings.logLevel;
  const instance = await openInstance(settings, startEmbedded);
  const { pool, services, close } = instance;
  limitLoneWrites(pool);
  const [signals, watchdog, telemetry] = [
    new Signals(pool, settings.listenUrl),
    new Watchdog(pool),
    startTelemetry(instance),
  ];
  // In development the threads would go on running the code that they were built from.
  const workers = dev ? undefined : new WorkerPool(WORKER_FILE);
  try {
    await checkLogStore(services);
    const web = await listen(settings, dev, telemetry);
    const agentFile = path.join(PACKAGE_ROOT, "dist", "agent.mjs");
    provideRuntime(
      { pool, keyring: services.keyring, settings, signals, watchdog, metrics: telemetry.registry, workers, agentFile },
      services,
    );
    const lines = [...(await setUp(services, settings, web.url)), ...(demo ? await addDemo(services) : [])];
    await web.serve();
    const keyNote = settings.masterKey
      ? ""
      : `\nBack up ${masterKeyFile(settings.dataDir)}: without it, no secret can be opened.`;
    const storage = settings.databaseUrl ? "" : `\nIts data is in ${settings.dataDir}.${keyNote}`;
    console.log([`\nGatebook is running at ${web.url}${storage}`, ...lines, ""].join("\n"));
    const stopHousekeeping = startHousekeeping(services);
    const dispatching = dispatchUntilClosed(services, signals, web.url);
    const working = workUntilClosed({ ...services, workers }, signals);
    await stopped;
    // Gateways that wait get their answer now, and ask another replica.
    signals.close();
    await Promise.all([web.close(), stopHousekeeping(), dispatching, working]);
  } finally {
    signals.close();
    watchdog.stop();
    await Promise.all([workers?.close(), close()]);
  }
  process.exit(0);
}
