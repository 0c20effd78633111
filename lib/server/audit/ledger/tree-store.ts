import { Frontier, HASH_BYTES, nodeCount, nodePositions, rootOver, splitHashes, type Range } from "@/lib/proof/merkle";
import { prepared, type Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";

export const LEDGER_NAMES = ["audit", "requests"] as const;

export type LedgerId = { tenantId: string; name: (typeof LEDGER_NAMES)[number] };
export type Head = { tree: Frontier; lastTime: Date };

/** With `lock`, nobody else can append until the transaction ends. Take it last, and keep what follows short. */
export async function readHead(db: Transaction, { tenantId, name }: LedgerId, lock?: "lock"): Promise<Head> {
  const [row] = await db.$queryRaw<{ size: bigint; last_time: Date; frontier: Uint8Array }[]>(prepared`
    SELECT size, last_time, frontier FROM ledgers WHERE tenant_id = ${tenantId}::uuid AND name = ${name}
    ${lock ? Prisma.sql`FOR NO KEY UPDATE` : Prisma.empty}`);
  if (!row) throw new Error(`The tenant has no ${name} ledger`);
  return { tree: new Frontier(Number(row.size), splitHashes(row.frontier)), lastTime: row.last_time };
}

/** Common table expressions that store a grown tree, so that the statement which stores its entries can do both. */
export function storeGrowth({ tenantId, name }: LedgerId, { tree, lastTime }: Head, newNodes: Buffer[]): Prisma.Sql {
  return Prisma.sql`
    chunk AS (
      INSERT INTO tree_chunks (tenant_id, ledger, position, hashes)
      VALUES (${tenantId}::uuid, ${name}, ${nodeCount(tree.size) - newNodes.length}, ${Buffer.concat(newNodes)})
    ), head AS (
      UPDATE ledgers SET size = ${tree.size}, last_time = ${lastTime}, frontier = ${Buffer.concat(tree.subtrees)}
      WHERE tenant_id = ${tenantId}::uuid AND name = ${name}
    )`;
}

/** One index lookup for each node, all in one query. A node that is not there is left out. */
export async function readNodes(
  db: Transaction,
  { tenantId, name }: LedgerId,
  positions: number[],
): Promise<Map<number, Buffer>> {
  const rows = await db.$queryRaw<{ wanted: bigint; hash: Uint8Array }[]>`
    SELECT wanted, substring(hashes FROM (wanted - position)::int * ${HASH_BYTES}::int + 1 FOR ${HASH_BYTES}::int) AS hash
    FROM unnest(${[...new Set(positions)]}::bigint[]) AS wanted, LATERAL (
      SELECT position, hashes FROM tree_chunks
      WHERE tenant_id = ${tenantId}::uuid AND ledger = ${name} AND position <= wanted ORDER BY position DESC LIMIT 1
    ) AS chunk`;
  return new Map(
    rows
      .filter(({ hash }) => hash.length === HASH_BYTES)
      .map(({ wanted, hash }) => [Number(wanted), Buffer.from(hash)]),
  );
}

/** The stored nodes that entries `first` to `last` completed, as far as they are there without a gap. */
export async function readNodeRun(
  db: Transaction,
  { tenantId, name }: LedgerId,
  first: number,
  last: number,
): Promise<Buffer> {
  const [start, end] = [nodeCount(first - 1), nodeCount(last)];
  const own = Prisma.sql`tenant_id = ${tenantId}::uuid AND ledger = ${name}`;
  const rows = await db.$queryRaw<{ position: bigint; hashes: Uint8Array }[]>`
    SELECT position, hashes FROM tree_chunks WHERE ${own} AND position < ${end}
      AND position >= (SELECT max(position) FROM tree_chunks WHERE ${own} AND position <= ${start}) ORDER BY position`;
  const origin = Number(rows[0]?.position ?? start);
  const gap = rows.findIndex(
    (row, index) =>
      index > 0 &&
      row.position !==
        (rows[index - 1]?.position ?? 0n) + BigInt(Math.floor((rows[index - 1]?.hashes.length ?? 0) / HASH_BYTES)),
  );
  return Buffer.concat(rows.slice(0, gap === -1 ? undefined : gap).map(({ hashes }) => hashes)).subarray(
    (start - origin) * HASH_BYTES,
    (end - origin) * HASH_BYTES,
  );
}

/** Turns each proof's ranges into hashes in hex. A proof needs O(log n) nodes. */
export async function readProofs(
  db: Transaction,
  ledger: LedgerId,
  proofs: Range[][],
): Promise<string[][] | undefined> {
  const wanted = proofs.map((ranges) => ranges.map(nodePositions));
  const nodes = await readNodes(db, ledger, wanted.flat(2));
  if (wanted.flat(2).some((position) => !nodes.has(position))) return undefined;
  return wanted.map((proof) =>
    proof.map((positions) => rootOver(positions.flatMap((position) => nodes.get(position) ?? [])).toString("hex")),
  );
}
