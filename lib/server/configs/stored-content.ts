import type { SealedText } from "@/lib/domain/document/tree";
import { Refusal } from "@/lib/domain/errors";
import type { Transaction } from "@/lib/server/platform/db/database";
import { direct } from "@/lib/server/platform/db/direct";
import type { AppRecord } from "./app-record";

export async function versionText(db: Transaction, app: AppRecord, number = app.liveVersion): Promise<SealedText> {
  const [content] = await direct(db).$queryRaw<{ text: SealedText }[]>`
    SELECT text FROM contents WHERE id = (SELECT content_id FROM versions WHERE app_id = ${app.id}::uuid AND number = ${number}::bigint)`;
  if (!content) throw new Refusal("not_found", `The app has no version ${number}.`);
  return content.text;
}
