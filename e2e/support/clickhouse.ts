import { randomBytes } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import { buffer } from "node:stream/consumers";
import { parse } from "csv-parse/sync";
import { openPool } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { tableName } from "@/lib/server/request-logs/store/clickhouse/table";
import { connectTo, newClickHouseDatabase } from "@/testing/clickhouse";
import { newDatabase } from "@/testing/postgres";
import { expect, FIRST_ADMIN, shared, test as base } from "./fixtures";
import { gatebook } from "./gatebook";
import { LITELLM } from "./samples";

export { expect };

const DAY = 86_400_000;
const START = Date.now() - 3_600_000;

/** A request that is the same whenever it is sent. Those with odd numbers are a day older, and so in another partition. */
export const rowsFor = (name, count, daysAgo = 0) =>
  Array.from({ length: count }, (_, index) => ({
    request: {
      id: `${name}-${index}`,
      timestamp: new Date(START - (daysAgo + (index % 2)) * DAY).toISOString(),
      model: "small",
    },
  }));

/** Stands between Gatebook and ClickHouse, and lets a test decide what becomes of a call. */
async function openGate(target) {
  const { origin, pathname, username, password } = new URL(target);
  const gate = { mode: "open", onInsert: undefined };
  const server = http.createServer(async (request, response) => {
    if (gate.mode === "closed") return request.socket.destroy();
    if (gate.mode === "frozen") return;
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    const { authorization, "content-type": type = "text/plain" } = request.headers;
    const headers = { authorization, "content-type": type };
    const forward = async (sent = body) => {
      const answer = await fetch(origin + request.url, {
        method: request.method,
        headers,
        body: sent.length ? sent : null,
      });
      return { status: answer.status, bytes: Buffer.from(await answer.arrayBuffer()) };
    };
    const answer = ({ status, bytes }) => response.writeHead(status).end(bytes);
    const isInsert = new URL(request.url, origin).searchParams.get("query")?.startsWith("INSERT");
    const take = isInsert && gate.onInsert;
    if (!take) return answer(await forward());
    gate.onInsert = undefined;
    take({ body, forward, answer, cut: () => request.socket.destroy() });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(gate, {
    url: `http://${username}:${password}@127.0.0.1:${server.address().port}${pathname}`,
    /** Holds the next insert back, and resolves to the ways of dealing with it. */
    nextInsert: () => new Promise((resolve) => (gate.onInsert = resolve)),
    close: () => server.close().closeAllConnections(),
  });
}

/** An installation of its own, whose processes a test starts with or without ClickHouse. */
export const test = base.extend({
  site: async ({ own }, provide) => {
    const database = newClickHouseDatabase();
    const [gate, clickhouse] = [await openGate(database.url), connectTo(database.url)];
    const postgres = {
      DATABASE_URL: await newDatabase(shared().databaseUrl),
      GATEBOOK_MASTER_KEY: randomBytes(32).toString("base64"),
    };
    const pool = openPool(postgres.DATABASE_URL);
    const settings = { ...postgres, GATEBOOK_CLICKHOUSE_URL: gate.url };
    let tokens;
    async function start(given = settings) {
      const server = await own.start({ ...FIRST_ADMIN, ...given });
      if (!tokens) {
        const admin = await server.api.signIn(FIRST_ADMIN.GATEBOOK_ADMIN_EMAIL);
        await admin.addApp(LITELLM);
        tokens = [
          admin,
          await admin.key(["logs:write"], "chat"),
          await admin.key(["logs:read"]),
          await admin.key(["logs:export"]),
        ];
      }
      const [admin, writer, reader, exporter] = tokens.map(({ token }) => server.api.as(token));
      return Object.assign(server, { admin, writer, reader, exporter, settings: given });
    }
    /** How many rows ClickHouse has, whether they count or not. */
    const rowsInClickHouse = async () =>
      (await clickhouse.query(Prisma.raw(`SELECT count() AS rows FROM ${tableName(clickhouse.options)}`)))[0].rows;
    await provide({ gate, clickhouse, pool, postgres, settings, start, rowsInClickHouse });
    gate.close();
    await Promise.all([pool.end(), clickhouse.close(), database.drop()]);
  },
});

/** Each of these rows comes once through every API, no other does, and their numbers have no gap. */
export async function expectExactly({ admin, reader, exporter }, rows) {
  const ids = rows.map(({ request }) => request.id).sort();
  const [from, lines] = [new Date(START - 10 * DAY).toISOString(), (text) => text.split("\n").filter(Boolean)];
  const idsIn = (text) => lines(text).flatMap((line) => JSON.parse(line).request?.id ?? []);

  const list = await reader.get(`/api/request-logs/list/?start_time=${from}&page_size=1000`);
  expect([list.count, list.results.map((row) => row.unique_id).sort()]).toEqual([ids.length, ids]);
  const { items } = await admin.get(`/logs?from=${from}&limit=200`);
  expect(items.map((row) => row.unique_id).sort()).toEqual(ids);
  expect(idsIn(await admin.get("/log-export?format=jsonl")).sort()).toEqual(ids);
  const key = { "x-quilr-log-export-key": exporter.token };
  expect(
    idsIn((await exporter.send("GET", `/llmgateway/logs/export?start_time=${from}`, undefined, key)).text).sort(),
  ).toEqual(ids);
  const ledger = parse(await admin.get("/log-export?format=csv"), { columns: true, bom: true });
  expect(ledger.map(({ id }) => Number(id)).reverse()).toEqual(ids.map((_, index) => index + 1));
  const where = encodeURIComponent(JSON.stringify([{ field: "model", value: "small" }]));
  for (const filter of ["", `&where=${where}`]) {
    const { buckets } = await admin.get(`/traffic?from=${from}${filter}`);
    expect(buckets.reduce((sum, { requests }) => sum + requests, 0)).toBe(ids.length);
  }
}

export async function expectVerified({ settings }) {
  expect(await gatebook(["verify"], settings)).toMatchObject({ code: 0 });
}
