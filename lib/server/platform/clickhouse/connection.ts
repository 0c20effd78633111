import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import {
  ClickHouseError,
  ClickHouseLogLevel,
  createClient,
  type ClickHouseClient,
  type ClickHouseSettings,
} from "@clickhouse/client";
import { Refusal } from "@/lib/domain/errors";
import { callerSignal } from "@/lib/server/platform/db/cancellation";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { describeFault, log } from "@/lib/server/platform/log";
import type { ClickHouseAddress } from "./address";
import { bind } from "./bind";

export type ClickHouseOptions = ClickHouseAddress & { cluster?: string };

const MS = { betweenPings: 1000, ping: 5000, waitForReturn: 250, query: 300_000, insert: 30_000 };

const READ_SETTINGS: ClickHouseSettings = {
  // On a cluster and in ClickHouse Cloud, a replica then never answers without a row that was acknowledged.
  select_sequential_consistency: "1",
  // Otherwise a failure could come as text in the middle of the rows.
  wait_end_of_query: 1,
  output_format_json_quote_64bit_integers: 0,
};
const INSERT_SETTINGS: ClickHouseSettings = {
  async_insert: 0,
  wait_end_of_query: 1,
  // One upload may span every day that is kept, and by default more than 100 are refused.
  max_partitions_per_insert_block: "0",
};
/** A majority has the rows before the answer comes. Sequential reads need such inserts to run one at a time. */
const CLUSTER_SETTINGS: ClickHouseSettings = {
  insert_quorum: "auto",
  insert_quorum_parallel: 0,
  insert_quorum_timeout: 20_000,
};

/** `refusedWith` is the name of ClickHouse's error. Its message is left out, because that quotes rows and filters. */
export class ClickHouseFailure extends Refusal {
  constructor(readonly refusedWith?: string) {
    const cause = refusedWith ? `answered ${refusedWith}` : "cannot be reached";
    super("unavailable", `ClickHouse, which holds the request logs, ${cause}. Try again shortly.`);
  }
}

/** A query may take minutes, so a server that has frozen is told from one that is busy by asking it something else meanwhile. */
export class ClickHouse {
  private readonly client: ClickHouseClient;
  /** These two are apart, so that neither an upload nor a ping ever queues behind slow queries. */
  private readonly inserter: ClickHouseClient;
  private readonly watcher: ClickHouseClient;
  private isAway = false;
  private pinging?: Promise<boolean>;
  private settingUp?: Promise<void>;

  constructor(readonly options: ClickHouseOptions) {
    const { url, username, password } = options;
    const common = { url, username, password, application: "gatebook", log: { level: ClickHouseLogLevel.OFF } };
    this.client = createClient({ ...common, request_timeout: MS.query, use_multipart_params_auto: true });
    this.inserter = createClient({ ...common, request_timeout: MS.insert });
    this.watcher = createClient({ ...common, request_timeout: MS.ping });
  }

  /** Runs `work` before the first use, and again after a failure, which may have been a new server taking the old one's place. */
  setUpOnce(work: () => Promise<void>): Promise<void> {
    return (this.settingUp ??= work().catch((error: unknown) => {
      this.settingUp = undefined;
      throw error;
    }));
  }

  /** Fails at once while ClickHouse is known to be away, so that nobody holds a connection to Postgres and waits. */
  async assertReachable(): Promise<void> {
    if (this.isAway && !(await Promise.race([this.ping(), sleep(MS.waitForReturn, false)])))
      throw new ClickHouseFailure();
  }

  /** Passes on each row as it comes. The query is stopped if the caller leaves. */
  async each<Row>(select: Prisma.Sql, take: (row: Row) => void): Promise<void> {
    const [id, left] = [randomUUID(), callerSignal()];
    left?.throwIfAborted();
    const kill = (): void =>
      void this.watcher.command(bind(Prisma.sql`KILL QUERY WHERE query_id = ${id} ASYNC`)).catch(() => undefined);
    left?.addEventListener("abort", kill);
    await this.watch(async (signal) => {
      const common = { query_id: id, abort_signal: signal, clickhouse_settings: READ_SETTINGS };
      const result = await this.client.query({ ...bind(select), ...common, format: "JSONEachRow" });
      signal.addEventListener("abort", () => result.close());
      for await (const rows of result.stream()) for (const row of rows) take(row.json<Row>());
    }).finally(() => left?.removeEventListener("abort", kill));
  }

  async query<Row>(select: Prisma.Sql): Promise<Row[]> {
    const rows: Row[] = [];
    await this.each<Row>(select, (row) => rows.push(row));
    return rows;
  }

  async command(statement: Prisma.Sql): Promise<void> {
    const settings = { wait_end_of_query: 1 } as const;
    await this.watch((signal) =>
      this.client.command({ ...bind(statement), abort_signal: signal, clickhouse_settings: settings }),
    );
  }

  /** It is never repeated. After a failure, none, some or all of the rows may be there, now or later. */
  async insert(table: string, columns: string[], jsonLines: Iterable<Buffer>): Promise<void> {
    const settings = { ...INSERT_SETTINGS, ...(this.options.cluster && CLUSTER_SETTINGS) };
    const query = `INSERT INTO ${table} (${columns.join(", ")}) FORMAT JSONEachRow`;
    await this.watch(async (signal) => {
      // The client's `insert` takes this format only as objects, which it would write anew on this thread.
      const values = Readable.from(jsonLines, { objectMode: false });
      const { stream } = await this.inserter.exec({
        query,
        values,
        abort_signal: signal,
        clickhouse_settings: settings,
      });
      await finished(stream.resume());
    });
  }

  async close(): Promise<void> {
    await Promise.all([this.client.close(), this.inserter.close(), this.watcher.close()]);
  }

  /** Any answer of its own shows that ClickHouse is there, even a refusal. */
  private ping(): Promise<boolean> {
    return (this.pinging ??= this.watcher
      .ping({ select: true })
      .then((result) => result.success || result.error instanceof ClickHouseError)
      .then((isThere) => {
        if (isThere && this.isAway) log.info("ClickHouse answers again");
        this.pinging = undefined;
        this.isAway = !isThere;
        return isThere;
      }));
  }

  private async watch(work: (signal: AbortSignal) => Promise<unknown>): Promise<void> {
    await this.assertReachable();
    const frozen = new AbortController();
    let isRunning = true;
    const timer = setInterval(
      () => void this.ping().then((isThere) => isThere || !isRunning || frozen.abort()),
      MS.betweenPings,
    );
    try {
      await Promise.race([work(frozen.signal), once(frozen.signal, "abort")]);
      frozen.signal.throwIfAborted();
    } catch (error) {
      const refusedWith = error instanceof ClickHouseError ? error.type : undefined;
      const fault = refusedWith ?? (frozen.signal.aborted ? undefined : describeFault(error).code) ?? "no answer";
      if (!callerSignal()?.aborted) log.warn({ fault }, "A call to ClickHouse failed");
      this.isAway ||= refusedWith === undefined;
      this.settingUp = undefined;
      throw new ClickHouseFailure(refusedWith);
    } finally {
      isRunning = false;
      clearInterval(timer);
    }
  }
}
