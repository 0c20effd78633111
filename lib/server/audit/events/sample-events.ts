import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import type { Selection } from "./selection";

/** Up to here, an exact count takes hardly longer than a sample. */
const MAX_COUNTED = 20_000;
const PROBES = { inAll: 3000, leastInRange: 20 };
/** With fewer matches in the sample, an estimate would be rough, and the search index finds them all quickly. */
const MIN_MATCHES = 100;

/** For each range, about how many events match. There are none where the sample has too few to tell. */
export type Estimates = { counts?: number[]; failures?: number[] };

type Probe = { sequence: number; range: number; weight: number };

/** A place from 0 to 1 that follows no rhythm, as events often do, and is the same each time, so that a reload agrees. */
function scatter(step: number): number {
  const mixed = Math.imul(step ^ (step >>> 7), 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
}

/** One event from each of some equal stretches of a range. It stands for its whole stretch. */
function chooseProbes(start: number, size: number, range: number, share: number): Probe[] {
  const stretches = Math.min(size, Math.max(PROBES.leastInRange, Math.ceil(size * share)));
  return Array.from({ length: stretches }, (_, step) => {
    const from = Math.floor((step * size) / stretches);
    const weight = Math.floor(((step + 1) * size) / stretches) - from;
    return { sequence: start + from + Math.floor(scatter(step + 1) * weight), range, weight };
  });
}

/**
 * Counting a common word means reading every event that has it. Events are numbered without gaps, so a fair sample can be
 * read by number, in a time that does not grow with the ledger. A range runs from one edge to just before the next.
 */
export async function sampleEvents(
  db: Transaction,
  { tenantId, first, last, conditions }: Selection,
  edges = [first, last + 1],
): Promise<Estimates> {
  const size = last - first + 1;
  if (size <= MAX_COUNTED) return {};
  const ends = edges.slice(1);
  const probes = ends.flatMap((end, range) => {
    const start = edges[range] ?? end;
    return chooseProbes(start, end - start, range, PROBES.inAll / size);
  });
  // OFFSET 0 keeps Postgres from turning to the search index, where it would gather every match.
  const rows = await db.$queryRaw<{ sequence: number; outcome: string }[]>`
    SELECT sequence::float8, outcome FROM (
      SELECT * FROM audit_events WHERE tenant_id = ${tenantId}::uuid
        AND sequence = ANY(string_to_array(${probes.map(({ sequence }) => sequence).join()}, ',')::bigint[]) OFFSET 0
    ) AS sample WHERE ${Prisma.join(conditions, " AND ")}`;

  function estimate(matches: { sequence: number }[]): number[] | undefined {
    if (matches.length < MIN_MATCHES) return undefined;
    const found = new Set(matches.map(({ sequence }) => sequence));
    const counts = ends.map(() => 0);
    for (const { sequence, range, weight } of probes)
      if (found.has(sequence)) counts[range] = (counts[range] ?? 0) + weight;
    return counts;
  }
  return { counts: estimate(rows), failures: estimate(rows.filter(({ outcome }) => outcome === "failure")) };
}
