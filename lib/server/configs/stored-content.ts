import { LRUCache } from "lru-cache";
import { MAX_CONFIG_BYTES } from "@/lib/domain/document/limits";
import { parse } from "@/lib/domain/document/parse";
import { Refusal } from "@/lib/domain/errors";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";
import type { SealedDocument } from "@/lib/domain/secrets/secret";
import { sha256 } from "@/lib/server/crypto/primitives";
import type { Transaction } from "@/lib/server/db/database";
import { direct } from "@/lib/server/db/direct";
import type { AppRecord } from "./app-record";

/** Keyed by content, so an entry is never out of date. It holds sealed text only. */
const parsed = new LRUCache<string, SealedDocument>({
  // A tree takes some fifty times the memory of its text.
  max: 64,
  maxSize: 2 * MAX_CONFIG_BYTES + 2,
  sizeCalculation: ({ text }) => text.length + 1,
});

export function remember(format: FormatName, document: SealedDocument): SealedDocument {
  parsed.set(format + sha256(document.text), document);
  return document;
}

/** Parses a text that came from the contents table, where only sealed text is written. */
export function storedDocument(format: FormatName, text: string): SealedDocument {
  return parsed.get(format + sha256(text)) ?? remember(format, parse(text, FORMATS[format].syntax) as SealedDocument);
}

export async function versionText(db: Transaction, appId: string, number: number): Promise<string> {
  const [content] = await direct(db).$queryRaw<{ text: string }[]>`
    SELECT text FROM contents WHERE id = (SELECT content_id FROM versions WHERE app_id = ${appId}::uuid AND number = ${number}::bigint)`;
  if (!content) throw new Refusal("not_found", `The app has no version ${number}.`);
  return content.text;
}

export async function versionDocument(
  db: Transaction,
  app: AppRecord,
  number = app.liveVersion,
): Promise<SealedDocument> {
  return storedDocument(app.format, await versionText(db, app.id, number));
}
