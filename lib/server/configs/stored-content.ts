import type { SealedText } from "@/lib/domain/document/tree";
import { Refusal } from "@/lib/domain/errors";
import { prepared, type Transaction } from "@/lib/server/platform/db/database";
import type { AppRecord } from "./app-record";

export async function versionText(db: Transaction, app: AppRecord, number = app.liveVersion): Promise<SealedText> {
  const [content] = await db.$queryRaw<{ text: SealedText }[]>(prepared`
    SELECT text FROM contents WHERE id = (SELECT content_id FROM versions WHERE app_id = ${app.id}::uuid AND number = ${number}::bigint)`);
  if (!content) throw new Refusal("not_found", `The app has no version ${number}.`);
  return content.text;
}
