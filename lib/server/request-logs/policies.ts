import { LRUCache } from "lru-cache";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { App } from "@/lib/server/platform/db/generated/client";
import { keccak256 } from "./store/log-row";

const hashes = new LRUCache<string, string>({ max: 10_000 });

/** Keccak-256 of the content of each of these versions. */
export async function policyHashes(
  db: Transaction,
  { id, resealedAt }: App,
  numbers: number[],
): Promise<Map<number | null, string>> {
  const found = new Map<number | null, string>();
  for (const number of numbers) {
    const key = `${id} ${number} ${resealedAt?.getTime()}`;
    const query = { where: { version: { appId: id, number } }, select: { text: true } };
    const hash = hashes.get(key) ?? keccak256((await db.content.findFirstOrThrow(query)).text);
    hashes.set(key, hash);
    found.set(number, hash);
  }
  return found;
}
