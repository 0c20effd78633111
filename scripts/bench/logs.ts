import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { subDays } from "date-fns";
import type { PoolClient } from "pg";
import copy from "pg-copy-streams";
import { exportLogs, type Receipt } from "@/lib/contracts/log-apis";
import { Client, countLines, inLanes } from "@/scripts/harness/client";
import { addApp, addKey, liteLlmConfig, ndjson, sampleLog } from "@/scripts/harness/samples";
import { expectCount, inTurns, peakMemory, perSecond, type Result } from "./measure";
import { unique, type Bench, type Site, type Work } from "./site";

export const TRAFFIC_APP = "traffic";

const [BATCH, SENDERS, INGESTED_PER_TURN] = [1000, 4, 20_000];
const [SEEDED_SPAN_MS, EXPORT_LAG_MS] = [2 * 86_400_000, 15 * 60_000];

async function send(writer: Client, body: Buffer): Promise<void> {
  expectCount("Accepted rows", (await writer.json<Receipt>("POST", "/api/v1/logs", body)).accepted, BATCH);
}

function makeBatch(index: number, timeOf: (number: number) => number): Buffer {
  return ndjson(Array.from({ length: BATCH }, (_, row) => sampleLog(index * BATCH + row, timeOf(index * BATCH + row))));
}

export async function seedLogs({ admin, acting }: Site, count: number): Promise<void> {
  if (await acting.db.app.count({ where: { name: TRAFFIC_APP } })) return;
  await addApp(admin, TRAFFIC_APP, liteLlmConfig(2));
  const writer = admin.as(await addKey(admin, "logs:write", TRAFFIC_APP));
  const start = Date.now() - SEEDED_SPAN_MS - EXPORT_LAG_MS;
  await inLanes(2, count / BATCH, (index) =>
    send(
      writer,
      makeBatch(index, (number) => start + (number * SEEDED_SPAN_MS) / count),
    ),
  );
}

async function pollAll(poller: Client, most: number): Promise<number> {
  let [rows, query] = [0, `start_time=${subDays(new Date(), 14).toISOString()}`];
  for (;;) {
    const { lines, lastLine } = await countLines(await poller.open("GET", `${exportLogs.path}?limit=5000&${query}`));
    const checkpoint = JSON.parse(lastLine) as { next_cursor: string; has_more: boolean };
    [rows, query] = [rows + lines - 2, `cursor=${checkpoint.next_cursor}`];
    if (!checkpoint.has_more || rows >= most) return rows;
  }
}

async function exportResults({ site, rounds, scale }: Bench, client: PoolClient): Promise<Result[]> {
  const { admin, server, acting } = site;
  const count = 1_000_000 * scale;
  const { id } = await acting.db.app.findFirstOrThrow({ where: { name: TRAFFIC_APP } });
  const poller = new Client(admin.url, { [exportLogs.keyHeader]: await addKey(admin, "logs:export", TRAFFIC_APP) });
  const download = async (query = ""): Promise<number> =>
    (await countLines(await admin.open("GET", `/api/v1/log-export?format=jsonl&app=${TRAFFIC_APP}${query}`))).lines;
  const bare = async (): Promise<number> =>
    (
      await countLines(
        client.query(copy.to(`COPY (SELECT record FROM logs.requests WHERE app_id = '${id}') TO STDOUT`)),
      )
    ).lines;
  const measureRate = (read: () => Promise<number>) => () =>
    perSecond(async () => expectCount("Exported rows", await read(), count));
  const { rows } = await client.query<{ ts: Date }>(
    "SELECT ts FROM logs.requests WHERE app_id = $1 ORDER BY ts OFFSET $2 LIMIT 1",
    [id, count / 10],
  );
  const common = { unit: "/s", against: "bare COPY", target: { kind: "at least", ratio: 0.5 } } as const;
  return [
    {
      ...common,
      work: "Request-log export, as one download",
      ...(await inTurns(rounds, measureRate(download), measureRate(bare))),
    },
    {
      ...common,
      work: "Request-log export, polled in pages of 5,000",
      ...(await inTurns(
        rounds,
        measureRate(() => pollAll(poller, count)),
        measureRate(bare),
      )),
    },
    {
      work: "Server memory in a download",
      unit: "MB",
      against: "a tenth of the rows",
      target: { kind: "at most", ratio: 1.1 },
      ...(await inTurns(
        1,
        () => peakMemory(server, download),
        () => peakMemory(server, () => download(`&to=${rows[0]?.ts.toISOString()}`)),
      )),
    },
  ];
}

/** The bare COPY writes the rows that Gatebook has just stored once more, for a tenant that does not exist. */
async function ingestResult({ site: { admin, acting }, rounds }: Bench, client: PoolClient): Promise<Result> {
  let appId = "";
  async function ours(): Promise<number> {
    const { app } = await addApp(admin, unique("ingest"), liteLlmConfig(2));
    appId = (await acting.db.app.findFirstOrThrow({ where: { name: app } })).id;
    const [writer, now] = [admin.as(await addKey(admin, "logs:write", app)), Date.now()];
    const bodies = Array.from({ length: INGESTED_PER_TURN / BATCH }, (_, index) =>
      makeBatch(index, (number) => now + number),
    );
    return perSecond(() =>
      inLanes(SENDERS, bodies.length, (index) => send(writer, bodies[index] ?? Buffer.of())).then(
        () => INGESTED_PER_TURN,
      ),
    );
  }
  async function theirs(): Promise<number> {
    const stored = await buffer(
      client.query(copy.to(`COPY (SELECT * FROM logs.requests WHERE app_id = '${appId}' ORDER BY entry) TO STDOUT`)),
    );
    const stranger = crypto.randomUUID();
    const rows = Buffer.from(stored.toString().replaceAll(acting.tenantId, stranger).replaceAll(appId, stranger));
    return perSecond(() =>
      pipeline(Readable.from([rows]), client.query(copy.from("COPY logs.requests FROM STDIN"))).then(
        () => INGESTED_PER_TURN,
      ),
    );
  }
  return {
    work: "Request-log ingest",
    unit: "/s",
    against: "bare COPY",
    target: { kind: "at least", ratio: 1 / 3 },
    ...(await inTurns(rounds, ours, theirs)),
  };
}

async function withClient(
  bench: Bench,
  work: (bench: Bench, client: PoolClient) => Promise<Result | Result[]>,
): Promise<Result[]> {
  const client = await bench.site.pool.connect();
  return [await work(bench, client).finally(() => client.release())].flat();
}

export const logExport: Work = {
  name: "export",
  seed: ({ site, scale }) => seedLogs(site, 1_000_000 * scale),
  run: (bench) => withClient(bench, exportResults),
};

export const logIngest: Work = { name: "ingest", run: (bench) => withClient(bench, ingestResult) };
