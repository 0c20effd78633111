import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { toWhereClause, type Selection } from "./selection";

/** Up to here, an exact count takes hardly longer than a sample. */
const MAX_COUNTED = 20_000;
const PROBES = { inAll: 3000, leastInRange: 20, ofFailures: 1500 };
/** With fewer matches in the sample, an estimate would be rough. */
const MIN_MATCHES = 100;
/** A sample may be taken again, this many times larger. A word that is too rare for that is quick to count by the index. */
const SECOND_TRY = 4;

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

/** For each of so many ranges, what the probes that meet the conditions stand for. */
async function weigh(
  db: Transaction,
  { tenantId, conditions }: Selection,
  probes: Probe[],
  ranges: number,
): Promise<{ matches: number; counts: number[] }> {
  // OFFSET 0 keeps Postgres from turning to the search index, where it would gather every match.
  const rows = await db.$queryRaw<{ sequence: number }[]>`
    SELECT sequence::float8 FROM (
      SELECT * FROM audit_events WHERE tenant_id = ${tenantId}::uuid
        AND sequence = ANY(string_to_array(${probes.map(({ sequence }) => sequence).join()}, ',')::bigint[]) OFFSET 0
    ) AS sample WHERE ${Prisma.join(conditions, " AND ")}`;
  const found = new Set(rows.map(({ sequence }) => sequence));
  const counts = Array<number>(ranges).fill(0);
  for (const { sequence, range, weight } of probes)
    if (found.has(sequence)) counts[range] = (counts[range] ?? 0) + weight;
  return { matches: found.size, counts };
}

/**
 * Counting a common word means reading every event that has it. Events are numbered without gaps, so a fair sample can be
 * read by number, in a time that does not grow with the ledger. A range runs from one edge to just before the next.
 * Returns nothing where an exact count is the better choice.
 */
export async function estimateMatches(
  db: Transaction,
  selection: Selection,
  edges = [selection.first, selection.last + 1],
): Promise<number[] | undefined> {
  const size = selection.last - selection.first + 1;
  if (size <= MAX_COUNTED) return undefined;
  function sample(wanted: number): ReturnType<typeof weigh> {
    const probes = edges.slice(1).flatMap((end, range) => {
      const start = edges[range] ?? end;
      return chooseProbes(start, end - start, range, wanted / size);
    });
    return weigh(db, selection, probes, edges.length - 1);
  }
  const { matches, counts } = await sample(PROBES.inAll);
  if (matches >= MIN_MATCHES) return counts;
  const wanted = PROBES.inAll * SECOND_TRY;
  return matches * SECOND_TRY >= MIN_MATCHES && size > MAX_COUNTED * SECOND_TRY
    ? (await sample(wanted)).counts
    : undefined;
}

/** Failures are too rare to show in that sample, so they get their own, from their index. A few are all read. */
export async function estimateFailures(db: Transaction, selection: Selection, edges: number[]): Promise<number[]> {
  const isFailure = toWhereClause({ ...selection, conditions: [Prisma.sql`outcome = 'failure'`] });
  const probes = await db.$queryRaw<Probe[]>`
    WITH failures AS MATERIALIZED (SELECT sequence FROM audit_events WHERE ${isFailure}),
      thinning AS MATERIALIZED (SELECT (count(*) / ${PROBES.ofFailures} + 1)::int AS weight FROM failures)
    SELECT sequence::float8, width_bucket(sequence, ${edges}::bigint[]) - 1 AS range, weight
    FROM failures, thinning WHERE hashint8(sequence) % weight = 0`;
  const inRanges = probes.filter(({ range }) => range >= 0 && range < edges.length - 1);
  return (await weigh(db, selection, inRanges, edges.length - 1)).counts;
}
