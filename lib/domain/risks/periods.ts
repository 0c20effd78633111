import { textAt, type Node } from "@/lib/domain/document/tree";
import { removed } from "./judges";
import type { Judge } from "./rules";

const UNIT_SECONDS = new Map(
  Object.entries({
    ms: 0.001,
    s: 1,
    m: 60,
    h: 3600,
    d: 86_400,
    w: 604_800,
    M: 2_592_000,
    mo: 2_592_000,
    Q: 7_776_000,
    Y: 31_536_000,
  }),
);
const WORDS = new Map(Object.entries({ hourly: "1h", daily: "1d", weekly: "1w", monthly: "1mo" }));

/** NaN for anything but a period, which may have several parts, as `1m30s` does. */
export function secondsIn(node: Node | undefined): number {
  const text = textAt(node) ?? "";
  const parts = (WORDS.get(text) ?? text).split(/(?<=[a-zA-Z])(?=\d)/).map((part) => {
    const [, count, unit = ""] = /^(\d+(?:\.\d+)?)([a-zA-Z]+)$/.exec(part) ?? [];
    return Number(count) * (UNIT_SECONDS.get(unit) ?? NaN);
  });
  return parts.reduce((sum, seconds) => sum + seconds);
}

/** The same budget in a shorter period is a larger budget. */
export const shortened: Judge = ({ before, after }) =>
  secondsIn(after) < secondsIn(before) && `would start anew every ${textAt(after)} instead of every ${textAt(before)}`;

/** For how long something may last, where no period, or one such as -1, means for ever. */
export const lengthened: Judge = (pair) =>
  secondsIn(pair.before) > 0 &&
  !(secondsIn(pair.after) <= secondsIn(pair.before)) &&
  (removed(pair) || `would go from ${textAt(pair.before)} to ${textAt(pair.after)}`);
