import { randomUUID } from "node:crypto";
import type { Services } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { StorableChange } from "./tasks/prepare";
import { storeSecrets } from "./vault";

export async function storeContent(
  tx: Transaction,
  { keyring }: Services,
  appId: string,
  { text, changes, risks, secrets, contentHash, sections }: StorableChange,
): Promise<{ contentId: string; contentHash: string; sections: string[] }> {
  const id = randomUUID();
  await storeSecrets(tx, keyring, appId, secrets);
  await tx.content.createMany({ data: { id, appId, text, changes, risks: JSON.stringify(risks) } });
  return { contentId: id, contentHash, sections };
}
