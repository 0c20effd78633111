import { readFileSync, writeFileSync } from "node:fs";
import type { Server } from "@/scripts/harness/servers";

/** Two series, in which each pair was measured one after the other. `target` is for the ratio of their medians. */
export type Result = {
  work: string;
  unit: string;
  ours: number[];
  against: string;
  theirs: number[];
  /** "faster" divides their time by ours. The others divide our figure by theirs. */
  target: { kind: "at least" | "faster" | "at most"; ratio: number };
};

export function quantile(values: number[], share: number): number {
  return values.toSorted((one, other) => one - other)[Math.ceil(values.length * share) - 1] ?? NaN;
}

export const median = (values: number[]): number => quantile(values, 0.5);

export async function timeWork(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** `work` returns how many things it did. */
export async function perSecond(work: () => Promise<number>): Promise<number> {
  const start = performance.now();
  return ((await work()) * 1000) / (performance.now() - start);
}

export async function medianTime(calls: number, work: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  while (times.length < calls) times.push(await timeWork(work));
  return median(times);
}

/** After a turn each to warm up, the two alternate, so that whatever else the machine does falls on both. */
export async function inTurns(
  rounds: number,
  ours: () => Promise<number>,
  theirs: () => Promise<number>,
): Promise<Pick<Result, "ours" | "theirs">> {
  const pairs: [number, number][] = [];
  while (pairs.length <= rounds) pairs.push([await ours(), await theirs()]);
  return { ours: pairs.slice(1).map(([figure]) => figure), theirs: pairs.slice(1).map(([, figure]) => figure) };
}

/** The most resident memory that a server had during the work, in MB, as the kernel counts it. Only Linux tells. */
export async function peakMemory({ pid }: Server, work: () => Promise<unknown>): Promise<number> {
  if (process.platform !== "linux") return work().then(() => NaN);
  writeFileSync(`/proc/${pid}/clear_refs`, "5");
  await work();
  return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) * 1024) / 1e6;
}

export function expectCount(what: string, got: number, wanted: number): number {
  if (got !== wanted) throw new Error(`${what}: expected ${wanted}, and got ${got}.`);
  return got;
}
