import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { log } from "@/lib/server/platform/log";

const PAUSE_MS = 500;
/** Counted in turns of the event loop, so that however long this thread is blocked, it is one turn and not silence. */
const TIMEOUT = { turns: 15, turnMs: 100 };

/**
 * A database that is down refuses calls at once. One that has frozen, or is behind a dead link, says nothing, and they would
 * wait for minutes. This notices the silence, on a connection of its own so that a busy pool is not mistaken for it.
 */
export class Watchdog {
  isSilent = false;
  private isStopped = false;
  private probe?: pg.Client;
  private readonly clients = new Set<pg.Client>();

  constructor(private readonly pool: pg.Pool) {
    pool.on("acquire", (client) => this.clients.add(client));
    pool.on("remove", (client) => this.clients.delete(client));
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

  private async ask(): Promise<void> {
    if (!this.probe) await (this.probe = new pg.Client(this.pool.options).on("error", () => undefined)).connect();
    await this.probe?.query("SELECT 1");
  }

  /** A refusal is an answer too. */
  private async answers(): Promise<boolean> {
    const asked = this.ask().then(
      () => "answered",
      () => "refused",
    );
    let outcome = "silent";
    for (let turn = 0; turn < TIMEOUT.turns && outcome === "silent"; turn++)
      outcome = await Promise.race([asked, sleep(TIMEOUT.turnMs, "silent", { ref: false })]);
    if (outcome !== "answered") this.hangUp();
    return outcome !== "silent";
  }

  private async watch(): Promise<void> {
    for (let misses = 0; !this.isStopped; await sleep(misses > 0 ? 0 : PAUSE_MS, undefined, { ref: false })) {
      // One miss may only mean that this one connection was lost.
      misses = (await this.answers()) ? 0 : misses + 1;
      this.isSilent = misses >= 2;
      if (misses !== 2) continue;
      log.error("The database does not answer");
      for (const client of this.clients) client.connection.stream.destroy();
    }
  }
}
