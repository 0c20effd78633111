import { availableParallelism } from "node:os";
import { performance } from "node:perf_hooks";
import { setFlagsFromString } from "node:v8";
import { Piscina } from "piscina";

const MIB = 1024 * 1024;
/** The text that may wait for a thread. It is held in memory meanwhile. */
const MAX_WAITING_BYTES = { perCaller: 32 * MIB, inAll: 256 * MIB };
const MAX_THREADS = 4;
/** A thread's heap is large after a large config, so an idle thread is ended. */
const IDLE_MS = 15_000;
/** The share of its time that the main thread works. Sharing lowers that, so it ends at less than it starts. */
const BUSY = { above: 0.9, until: 0.45, sampleMs: 500 };
const MAX_SHARED_TASKS = 64;
/** Half of what V8 would give each thread for its short-lived objects. Less than this costs much time. */
const YOUNG_HEAP_MB = 24;
/**
 * In percent. Much less than the usual one has V8 marking all the time, which halves an export's speed. Large configs are
 * rare and set the peak, so while they are read, time is traded for memory.
 */
const HEAP_GROWTH = { usual: 60, withLargeTasks: 15 };

/** On a machine with much memory, V8 would let each thread's heap grow fourfold between collections. */
export function keepHeapsSmall(percent = HEAP_GROWTH.usual): void {
  setFlagsFromString(`--heap-growing-percent=${percent}`);
}

/** Threads for the work on large configs. A caller's tasks run one after another, so it never holds more than one thread. */
export class WorkerPool {
  private readonly threads: Piscina;
  private readonly callers = new Map<string, { bytes: number; last: Promise<unknown> }>();
  private bytes = 0;
  private readonly common: { filename: string; minThreads: number; idleTimeout: number; resourceLimits: object };
  private helper: Piscina | undefined;
  private readonly logThreads: Piscina;
  private sharedTasks = 0;
  private load = { isBusy: false, since: performance.eventLoopUtilization() };

  constructor(filename: string) {
    const maxThreads = Math.min(MAX_THREADS, Math.max(2, availableParallelism() - 1));
    const resourceLimits = { maxYoungGenerationSizeMb: YOUNG_HEAP_MB };
    this.common = { filename, minThreads: 0, idleTimeout: IDLE_MS, resourceLimits };
    // The threads yield the processor to the one that answers requests, where the system allows that.
    this.threads = new Piscina({ ...this.common, maxThreads, niceIncrement: 10 });
    this.logThreads = new Piscina({ ...this.common, name: "prepareLogs", maxThreads, niceIncrement: 10 });
  }

  /** Request logs have threads of their own, so that a flood of them never holds up a config. */
  prepareLogs<Outcome>(call: object): Promise<Outcome> {
    return this.logThreads.run(call) as Promise<Outcome>;
  }

  private isBusy(): boolean {
    const { active, idle, utilization } = performance.eventLoopUtilization(this.load.since);
    if (active + idle > BUSY.sampleMs)
      this.load = {
        isBusy: utilization > (this.load.isBusy ? BUSY.until : BUSY.above),
        since: performance.eventLoopUtilization(),
      };
    return this.load.isBusy;
  }

  /** Takes a small task off the main thread while that is the bottleneck. Returns nothing when it is not. */
  share<Outcome>(call: object): Promise<Outcome> | undefined {
    if (!this.isBusy() || (!this.helper && this.bytes > 0)) return undefined;
    this.helper ??= new Piscina({ ...this.common, maxThreads: 1, concurrentTasksPerWorker: MAX_SHARED_TASKS });
    if (this.sharedTasks >= 2 * MAX_SHARED_TASKS) return undefined;
    this.sharedTasks += 1;
    return (this.helper.run(call) as Promise<Outcome>).finally(() => (this.sharedTasks -= 1));
  }

  /** A large task is about to need the memory. No helper starts again until those are done. */
  private endIdleHelper(): void {
    if (this.sharedTasks > 0) return;
    void this.helper?.destroy();
    this.helper = undefined;
  }

  /** Returns nothing when the queue is full. */
  submit<Outcome>(caller: string, bytes: number, call: object): Promise<Outcome> | undefined {
    const queue = this.callers.get(caller) ?? { bytes: 0, last: Promise.resolve() };
    if (queue.bytes >= MAX_WAITING_BYTES.perCaller || this.bytes >= MAX_WAITING_BYTES.inAll) return undefined;
    this.endIdleHelper();
    keepHeapsSmall(HEAP_GROWTH.withLargeTasks);
    this.callers.set(caller, queue);
    queue.bytes += bytes;
    this.bytes += bytes;
    const outcome = queue.last
      .then(() => this.threads.run(call) as Promise<Outcome>)
      .finally(() => {
        queue.bytes -= bytes;
        this.bytes -= bytes;
        if (this.bytes === 0) keepHeapsSmall();
        if (queue.bytes === 0) this.callers.delete(caller);
      });
    queue.last = outcome.catch(() => undefined);
    return outcome;
  }

  /** For a caller that bounds its own queue, and may use every thread. `moved` is no longer readable here afterwards. */
  runExport<Outcome>(name: string, input: object, moved?: ArrayBuffer[]): Promise<Outcome> {
    return this.threads.run(input, { name, transferList: moved }) as Promise<Outcome>;
  }

  async close(): Promise<void> {
    await Promise.all([this.threads.destroy(), this.helper?.destroy(), this.logThreads.destroy()]);
  }
}
