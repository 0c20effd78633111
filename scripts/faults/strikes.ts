import { strict as assert } from "node:assert";
import { once } from "node:events";
import http from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "@/scripts/harness/client";
import { startProgram, type Program, type Server } from "@/scripts/harness/servers";
import { recordedServer } from "@/server/postgres/cluster";
import type { Link } from "./link";

export type Stage = { servers: Server[]; program: Program; link: Link; dataDir: string; admin: Client };

/** Strikes, waits until all is up again, and says what it saw. `victim` is the server to take, if it takes one. */
type Strike = (stage: Stage, victim: number) => Promise<string>;

/** How long it took until every server's health had this status. */
async function untilAll({ servers }: Stage, status: number): Promise<string> {
  const start = performance.now();
  await Promise.all(
    servers.map(async ({ url }) => {
      while ((await new Client(url).send("GET", "/api/health")).status !== status) await sleep(10);
    }),
  );
  return `${status} after ${Math.round(performance.now() - start)} ms`;
}

async function replace(
  { servers, program }: Stage,
  victim: number,
  stop: (server: Server) => Promise<unknown>,
): Promise<void> {
  const server = servers[victim];
  assert(server);
  await stop(server);
  servers[victim] = await startProgram(program, Number(new URL(server.url).port));
}

/** The server has taken the request, and gets its body only after the signal. */
async function drain(server: Server, admin: Client): Promise<void> {
  const headers = { ...admin.headers, expect: "100-continue" };
  const request = http.request(`${server.url}/api/v1/keys`, { method: "POST", headers, agent: false });
  await once(request, "continue");
  const exited = server.stop("SIGTERM");
  while (await new Client(server.url).send("GET", "/api/health").catch(() => undefined)) await sleep(10);
  request.end(JSON.stringify({ name: "Made while stopping", scopes: ["config:read"] }));
  const [response] = (await once(request, "response")) as [http.IncomingMessage];
  assert.deepEqual([response.resume().statusCode, await exited], [201, 0], "SIGTERM did not drain");
}

export const STRIKES: Record<string, Strike> = {
  "kill -9 of a server": (stage, victim) =>
    replace(stage, victim, (server) => server.stop("SIGKILL")).then(() => "restarted"),
  "SIGTERM to a server": (stage, victim) =>
    replace(stage, victim, (server) => drain(server, stage.admin)).then(
      () => "finished its open request, and exited with 0",
    ),
  async "kill -9 of Postgres"(stage) {
    const postgres = recordedServer(stage.dataDir);
    assert(postgres);
    // Its supervisor starts it again at once, so the link stays refused until both servers have been seen to say 503.
    process.kill(postgres.pid, "SIGKILL");
    stage.link.set("refusing");
    const away = await untilAll(stage, 503);
    stage.link.set("open");
    return `${away}, then ${await untilAll(stage, 200)}`;
  },
  async "cut connections"(stage) {
    for (let cuts = 0; cuts < 5; cuts++) await sleep(150).then(stage.link.cut);
    return untilAll(stage, 200);
  },
  async "frozen link"(stage) {
    stage.link.set("frozen");
    const [first, later] = [await untilAll(stage, 503), await untilAll(stage, 503)];
    stage.link.set("open");
    return `${first}, the next ${later}, then ${await untilAll(stage, 200)}`;
  },
};
