import { randomBytes } from "node:crypto";
import { EventEmitter } from "node:events";
import pg from "pg";
import { log } from "@/lib/server/platform/log";
import { connectionSettings } from "./connection-settings";
import { isBehindPooler } from "./database";

/** Triggers send topics such as `app:<id>` on this channel, so they go out exactly when a change commits. */
const CHANNEL = "gatebook";
const CHECK_MS = 3000;
/** A pooler in transaction mode logs a warning for each probe, so it is seldom tried again. */
const POOLER_RETRY_MS = 300_000;
const EVERYONE = Symbol("everyone");

export type Watch = {
  /** Resolves true at a signal, also at one since the last call, and false once `until` aborts or the server stops. */
  next: (until: AbortSignal) => Promise<boolean>;
  stop: () => void;
};

/** Wakes those who wait in this process when any process changes something. All of them share one connection. */
export class Signals {
  private readonly topics = new EventEmitter().setMaxListeners(0);
  private readonly probe = `gatebook_probe_${randomBytes(8).toString("hex")}`;
  private readonly timer: NodeJS.Timeout;
  private listener?: pg.Client;
  private isHearing = false;
  private isSubscribed = false;
  private hasWarned = false;
  /** When a probe last went out to a listener that has yet to hear one. */
  private triedAt?: number;
  isClosed = false;

  /** `listenUrl` leads to the same database, past a pooler. */
  constructor(
    private readonly pool: pg.Pool,
    private readonly listenUrl?: string,
  ) {
    this.timer = setInterval(() => this.check(), CHECK_MS).unref();
    void this.listen();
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
    this.listener = undefined;
  }

  /**
   * A listener can go deaf without an error, and behind a transaction pooler it never hears at all. So the process sends
   * itself probes. After one is lost it listens anew, and until that works it has everyone look for themselves.
   */
  private check(): void {
    const wasHearing = this.isHearing;
    this.isHearing = false;
    if (wasHearing) return void this.sendProbe().catch(() => undefined);
    if (!this.isSubscribed) this.topics.emit(EVERYONE);
    if (this.triedAt !== undefined && isBehindPooler(this.pool) && !this.listenUrl) {
      this.warn("The pooler passes on no notifications");
      if (performance.now() - this.triedAt < POOLER_RETRY_MS) return;
    } else if (!this.isSubscribed && this.listenUrl) this.warn("Nothing is heard at GATEBOOK_DATABASE_LISTEN_URL");
    void this.listen();
  }

  private warn(cause: string): void {
    if (!this.hasWarned) log.warn(`${cause}, so a change takes up to three seconds to reach those who wait for it`);
    this.hasWarned = true;
  }

  private sendProbe(): Promise<unknown> {
    return this.pool.query("SELECT pg_notify($1, '')", [this.probe]);
  }

  /** It listens for changes only once it has heard a probe, because a pooler's backend would go on listening for nobody. */
  private async listen(): Promise<void> {
    this.hangUp();
    [this.isSubscribed, this.triedAt] = [false, undefined];
    try {
      const address = this.listenUrl ? connectionSettings(this.listenUrl) : {};
      const listener = (this.listener = new pg.Client({ ...this.pool.options, ...address }));
      listener.on("error", () => {
        if (listener === this.listener) this.isHearing = false;
      });
      listener.on("notification", ({ channel, payload = "" }) => {
        if (channel === CHANNEL) this.topics.emit(payload);
        else if (listener === this.listener) this.hearProbe(listener);
      });
      await listener.connect();
      await listener.query(`LISTEN ${this.probe}`);
      await this.sendProbe();
      if (!this.isSubscribed) this.triedAt = performance.now();
    } catch {
      // The database is away. The next check tries again.
    }
  }

  private hearProbe(listener: pg.Client): void {
    [this.isHearing, this.hasWarned, this.triedAt] = [true, false, undefined];
    if (this.isSubscribed) return;
    this.isSubscribed = true;
    listener.query(`LISTEN ${CHANNEL}`).then(
      () => this.topics.emit(EVERYONE),
      () => listener === this.listener && this.hangUp(),
    );
  }
}
