import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import path from "node:path";
import { promisify } from "node:util";
import { getConfig, putConfig } from "@/lib/contracts/configs";
import { startBalancer } from "@/scripts/harness/balancer";
import type { Client } from "@/scripts/harness/client";
import { addApp, addKey, liteLlmConfig, withTimeout } from "@/scripts/harness/samples";
import { gatebookOn, signIn, startProgram, type Server } from "@/scripts/harness/servers";
import { until, type Scene } from "./scene";

type Settings = Record<string, string>;

/** `admin` calls through the balancer, and `command` runs one of the operator's commands with the servers' settings. */
export type Site = {
  servers: Server[];
  admin: Client;
  command: (args: string[], settings?: Settings) => Promise<string>;
};

/** Starts a process for each set of further settings, all at once on an empty database, behind a balancer. */
export async function startSite(scene: Scene, databaseUrl: string, processes: Settings[]): Promise<Site> {
  const program = gatebookOn(databaseUrl, randomBytes(32).toString("base64"), path.join(scene.folder, "servers.log"));
  const servers = await Promise.all(
    processes.map(async (more) => {
      const server = await startProgram({ ...program, settings: { ...program.settings, ...more } });
      scene.atEnd(() => server.stop("SIGKILL"));
      return server;
    }),
  );
  const balancer = await startBalancer(servers.map(({ url }) => url));
  scene.atEnd(balancer.close);
  async function command(args: string[], settings?: Settings): Promise<string> {
    const env = { ...program.settings, ...settings, NODE_ENV: "production" as const };
    return (await promisify(execFile)(process.execPath, [program.script[0] ?? "", ...args], { env })).stdout;
  }
  return { servers, admin: await signIn(balancer.url), command };
}

/**
 * Has a gateway wait at one process, and saves through another. `meanwhile` runs while the gateway waits. Returns the
 * milliseconds from sending the save until the gateway has the new file.
 */
export async function timeWakeUp(
  admin: Client,
  { saver, waiter }: { saver: Server; waiter: Server },
  meanwhile: () => Promise<unknown>,
): Promise<number> {
  const params = await addApp(admin, `waiting-${randomBytes(4).toString("hex")}`, liteLlmConfig(16));
  const gateway = admin.at(waiter.url).as(await addKey(admin, "config:deliver", params.app));
  const live = `/api/v1/apps/${params.app}/live`;
  const headers = { "if-none-match": (await gateway.send("GET", live)).headers.etag ?? "", prefer: "wait=30" };
  const arrival = gateway.send("GET", live, undefined, headers).then((answer) => ({ answer, at: performance.now() }));
  const { content } = await admin.call(getConfig, { params });
  await meanwhile();
  const sentAt = performance.now();
  await admin.at(saver.url).call(putConfig, { params, body: { base_version: 1, content: withTimeout(content, 31) } });
  const { answer, at } = await arrival;
  if (answer.status !== 200 || !answer.text.includes("timeout: 31"))
    throw new Error(`A waiting gateway got ${answer.status}, and not the new file.`);
  return at - sentAt;
}

/** Waits until every process's health says so. */
export function untilHealth({ servers, admin }: Site, says: RegExp): Promise<void> {
  return until(`the health of every process said ${String(says)}`, async () => {
    const answers = await Promise.all(servers.map(({ url }) => admin.at(url).send("GET", "/api/health")));
    return answers.every(({ text }) => says.test(text));
  });
}
