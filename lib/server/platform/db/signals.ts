import { randomUUID } from "node:crypto";
import { EventEmitter } from "node:events";
import pg from "pg";

/** Triggers send topics such as `app:<id>` on this channel, so they go out exactly when a change commits. */
const CHANNEL = "gatebook";
const CHECK_MS = 3000;
const EVERYONE = Symbol("everyone");

export type Watch = {
  /** Resolves true at a signal, also at one since the last call, and false once `until` aborts or the server stops. */
  next: (until: AbortSignal) => Promise<boolean>;
  stop: () => void;
};

/** Wakes those who wait in this process when any process changes something. All of them share one connection. */
export class Signals {
  private readonly topics = new EventEmitter().setMaxListeners(0);
  private readonly probe = `probe:${randomUUID()}`;
  private readonly timer: NodeJS.Timeout;
  private listener?: pg.Client;
  private isHearing = false;
  isClosed = false;

  constructor(private readonly pool: pg.Pool) {
    this.topics.on(this.probe, () => (this.isHearing = true));
    this.timer = setInterval(() => void this.check(), CHECK_MS).unref();
    void this.check();
  }

  watch(topics: string[]): Watch {
    let isSignalled = false;
    let wake = (): void => undefined;
    const onSignal = (): void => {
      isSignalled = true;
      wake();
    };
    const names = [EVERYONE, ...topics];
    for (const name of names) this.topics.on(name, onSignal);
    return {
      next: async (until) => {
        if (!isSignalled && !until.aborted && !this.isClosed) {
          await new Promise<void>((resolve) => until.addEventListener("abort", (wake = () => resolve())));
          until.removeEventListener("abort", wake);
        }
        isSignalled = false;
        return !until.aborted && !this.isClosed;
      },
      stop: () => names.forEach((name) => this.topics.off(name, onSignal)),
    };
  }

  close(): void {
    this.isClosed = true;
    clearInterval(this.timer);
    this.topics.emit(EVERYONE);
    this.hangUp();
  }

  private hangUp(): void {
    void this.listener?.end().catch(() => undefined);
  }

  /**
   * A listener can go deaf without an error, and behind a transaction pooler it never hears at all. So the process sends
   * itself probes. After one is lost, it listens anew and has everyone look for themselves, which amounts to polling.
   */
  private async check(): Promise<void> {
    const wasHearing = this.isHearing;
    this.isHearing = false;
    try {
      if (!wasHearing) await this.listen();
      await this.pool.query("SELECT pg_notify($1, $2)", [CHANNEL, this.probe]);
    } catch {
      // The database is away. The next check tries again.
    }
  }

  private async listen(): Promise<void> {
    this.hangUp();
    const listener = (this.listener = new pg.Client(this.pool.options));
    listener.on("error", () => undefined).on("notification", ({ payload = "" }) => this.topics.emit(payload));
    await listener.connect();
    await listener.query(`LISTEN ${CHANNEL}`);
    this.topics.emit(EVERYONE);
  }
}
