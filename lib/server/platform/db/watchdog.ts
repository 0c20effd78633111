import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { log } from "@/lib/server/platform/log";
import { isBehindPooler } from "./database";
import { outageOf, type Outage } from "./outages";

const PAUSE_MS = { answered: 500, refused: 500, standby: 100, silent: 0 };
/** Counted in turns of the event loop, so that however long this thread is blocked, it is one turn and not silence. */
const TIMEOUT = { turns: 15, turnMs: 100 };
/**
 * One miss may only mean that this one connection was lost. A pooler is also silent while its backends are all in use, so
 * there the silence has to outlast a wait for a lock.
 */
const MISSES = { direct: 2, pooled: 10 };

type Outcome = keyof typeof PAUSE_MS;

/**
 * A database that is down refuses calls at once. One that has frozen, or is behind a dead link, says nothing, and they would
 * wait for minutes. This notices the silence, on a connection of its own so that a busy pool is not mistaken for it. It also
 * notices a standby, from which reads would succeed and be out of date.
 */
export class Watchdog {
  outage?: Extract<Outage, "away" | "readOnly">;
  private misses = 0;
  private isStopped = false;
  private probe?: pg.Client;
  private readonly clients = new Set<pg.Client>();

  constructor(private readonly pool: pg.Pool) {
    pool.on("acquire", (client) => this.clients.add(client));
    pool.on("remove", (client) => this.clients.delete(client));
    pool.on("release", (error) => {
      if (isBehindPooler(pool) && !this.outage && outageOf(error) !== "away") this.misses = 0;
    });
    void this.watch();
  }

  stop(): void {
    this.isStopped = true;
    this.hangUp();
  }

  private hangUp(): void {
    this.probe?.connection.stream.destroy();
    this.probe = undefined;
  }

  private async ask(): Promise<Outcome> {
    const probe = this.probe ?? new pg.Client(this.pool.options).on("error", () => undefined);
    if (!this.probe) await (this.probe = probe).connect();
    return (await probe.query("SELECT WHERE pg_is_in_recovery()")).rowCount ? "standby" : "answered";
  }

  private async listenForAnswer(): Promise<Outcome> {
    const asked = this.ask().catch((): Outcome => "refused");
    let outcome: Outcome = "silent";
    for (let turn = 0; turn < TIMEOUT.turns && outcome === "silent"; turn++)
      outcome = await Promise.race([asked, sleep<Outcome>(TIMEOUT.turnMs, "silent", { ref: false })]);
    // A new connection goes wherever the address leads by then.
    if (outcome !== "answered") this.hangUp();
    return outcome;
  }

  /** A refusal is an answer, which calls get for themselves. But a pooler that refuses still holds those in its queue. */
  private judge(outcome: Outcome): void {
    const before = this.outage;
    const isPooled = isBehindPooler(this.pool);
    this.misses = outcome === "silent" || (isPooled && outcome === "refused") ? this.misses + 1 : 0;
    const isSilent = this.misses >= MISSES[isPooled ? "pooled" : "direct"];
    this.outage = isSilent ? "away" : outcome === "standby" ? "readOnly" : undefined;
    if (!this.outage || this.outage === before) return;
    log.error(isSilent ? "The database does not answer" : "The database is a read-only standby");
    if (isSilent) for (const client of this.clients) client.connection.stream.destroy();
  }

  private async watch(): Promise<void> {
    while (!this.isStopped) {
      const outcome = await this.listenForAnswer();
      this.judge(outcome);
      await sleep(PAUSE_MS[outcome], undefined, { ref: false });
    }
  }
}
