import { LRUCache } from "lru-cache";

const MINUTE_MS = 60_000;

const formats = new LRUCache<string, Intl.DateTimeFormat>({
  max: 50,
  memoMethod: (timeZone) => new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" }),
});

/** Keyed by zone and minute, since a zone's offset changes only on the minute. */
const offsets = new LRUCache<string, number>({ max: 500 });

function readOffset(time: Date, zone: string): number {
  const [, sign = "+", hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(formats.memo(zone).format(time)) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE_MS;
}

/**
 * The time whose fields in UTC are those that a clock in the zone shows. The CEL library's own way is slow, and is an hour
 * off whenever the server's zone skips that hour.
 */
export function inZone(time: Date, zone: string): Date {
  const key = `${zone} ${Math.floor(time.getTime() / MINUTE_MS)}`;
  const offset = offsets.get(key) ?? readOffset(time, zone);
  offsets.set(key, offset);
  return new Date(time.getTime() + offset);
}
