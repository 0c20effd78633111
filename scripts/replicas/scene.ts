import { spawn, type ChildProcess, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const WAIT_LIMIT_MS = 60_000;

/** A folder, and all that was started for one trial. */
export class Scene {
  readonly folder = mkdtempSync(path.join(os.tmpdir(), "gatebook-replicas-"));
  private readonly endings: (() => unknown)[] = [];

  atEnd(ending: () => unknown): void {
    this.endings.unshift(ending);
  }

  /** Starts a program that logs to `name`.log, and that `stopWith` ends with the scene. */
  launch(
    name: string,
    [program = "", ...args]: string[],
    options: SpawnOptions,
    stopWith: NodeJS.Signals,
  ): ChildProcess {
    const log = openSync(path.join(this.folder, `${name}.log`), "a");
    const child = spawn(program, args, { ...options, stdio: ["ignore", log, log] });
    closeSync(log);
    const stop = (): boolean => child.kill(stopWith);
    process.setMaxListeners(0).once("exit", stop);
    const exited = once(child, "exit").finally(() => process.off("exit", stop));
    this.atEnd(() => stop() && exited);
    return child;
  }

  async end({ keepsLogs }: { keepsLogs: boolean }): Promise<void> {
    for (const ending of this.endings) await ending();
    if (keepsLogs) console.error(`The logs stay in ${this.folder}.`);
    else rmSync(this.folder, { recursive: true, maxRetries: 20 });
  }
}

export async function inScene<Result>(trial: (scene: Scene) => Promise<Result>): Promise<Result> {
  const scene = new Scene();
  let keepsLogs = true;
  try {
    const result = await trial(scene);
    keepsLogs = false;
    return result;
  } finally {
    await scene.end({ keepsLogs });
  }
}

export async function until(what: string, isSo: () => boolean | Promise<boolean>): Promise<void> {
  for (const start = performance.now(); !(await isSo()); await sleep(10))
    if (performance.now() - start > WAIT_LIMIT_MS) throw new Error(`It did not happen within a minute that ${what}.`);
}
