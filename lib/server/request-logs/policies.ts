import { millisecondsInDay } from "date-fns/constants";
import { LRUCache } from "lru-cache";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { App } from "@/lib/server/platform/db/generated/client";
import { keccak256 } from "./store/log-row";
import { readTimeline, type VersionAt } from "./timelines";

const hashes = new LRUCache<string, string>({ max: 10_000 });

/** Keccak-256 of a version's content. */
async function policyHash(db: Transaction, { id, resealedAt }: App, number: number): Promise<string> {
  const key = `${id} ${number} ${resealedAt?.getTime()}`;
  const hash =
    hashes.get(key) ??
    keccak256(
      (await db.content.findFirstOrThrow({ where: { version: { appId: id, number } }, select: { text: true } })).text,
    );
  hashes.set(key, hash);
  return hash;
}

export type Policy = { version: number | null; hash: string };
type FindPolicy = (time: number, given: number | null | undefined) => Promise<Policy>;

/** Returns the function that gives a request its version, which is the `given` one or else the one that its gateway held, and that version's hash. */
export function policyFinder(db: Transaction, app: App, gateway: string | undefined): FindPolicy {
  let timeline: { from: number; versionAt: VersionAt } = { from: Infinity, versionAt: () => null };
  return async (time, given) => {
    if (given === undefined && time < timeline.from) {
      // From the start of the day, so that rows which come newest first do not each need a query.
      const from = time - (time % millisecondsInDay);
      timeline = { from, versionAt: await readTimeline(db, app, new Date(from), gateway) };
    }
    const version = given === undefined ? timeline.versionAt(time) : given;
    // The timeline is read after the app, so it may know a version that was saved in between.
    const exists = version !== null && (given === undefined || version <= app.liveVersion);
    return { version, hash: exists ? await policyHash(db, app, version) : "" };
  };
}
