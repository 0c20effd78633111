import { randomUUID } from "node:crypto";
import { MOST_PATHS_IN_EVENT } from "@/lib/domain/audit-events";
import type { Services } from "@/lib/server/context";
import { sha256 } from "@/lib/server/crypto/primitives";
import type { Transaction } from "@/lib/server/db/database";
import type { PreparedChange } from "./prepare-change";
import { storeSecrets } from "./vault";

export type StorableChange = Pick<PreparedChange, "document" | "newSecrets" | "places" | "diff">;

export async function storeContent(
  tx: Transaction,
  { keyring }: Services,
  appId: string,
  change: StorableChange,
): Promise<{ contentId: string; contentHash: string; sections: string[] }> {
  const { document, diff } = change;
  const id = randomUUID();
  await storeSecrets(tx, keyring, appId, change);
  await tx.content.createMany({
    data: { id, appId, text: document.text, changes: JSON.stringify(diff.changes), risks: JSON.stringify(diff.risks) },
  });
  return { contentId: id, contentHash: sha256(document.text), sections: diff.sections };
}

export function changesHash({ diff }: StorableChange): string {
  return sha256(JSON.stringify(diff.changes));
}

export function pathsForEvent({ diff }: StorableChange): string[] {
  return diff.changes.slice(0, MOST_PATHS_IN_EVENT).map(({ path }) => path);
}
