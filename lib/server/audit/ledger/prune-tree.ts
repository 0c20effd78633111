import { nodeCount, nodePositions } from "@/lib/proof/merkle";
import type { Database } from "@/lib/server/platform/db/database";
import { readNodes, type LedgerId } from "./tree-store";

/** Forgets the tree under its first `size` entries, but for their frontier, which is all that later proofs need. */
export async function pruneTree(db: Database, ledger: LedgerId, size: number): Promise<void> {
  const { tenantId, name } = ledger;
  await db.$transaction(async (tx) => {
    const where = { tenantId, name, prunedSize: { lt: size } };
    if ((await tx.ledger.updateMany({ where, data: { prunedSize: size } })).count === 0) return;
    const own = { tenantId, ledger: name };
    // The chunk in which the kept part starts stays whole.
    const first = await tx.treeChunk.findFirst({
      where: { ...own, position: { lte: nodeCount(size) } },
      select: { position: true },
      orderBy: { position: "desc" },
    });
    const cut = Number(first?.position ?? 0);
    const frontier = await readNodes(
      tx,
      ledger,
      nodePositions({ start: 0, end: size }).filter((position) => position < cut),
    );
    await tx.treeChunk.deleteMany({ where: { ...own, position: { lt: cut } } });
    await tx.treeChunk.createMany({
      data: [...frontier].map(([position, hash]) => ({ ...own, position, hashes: new Uint8Array(hash) })),
    });
  });
}
