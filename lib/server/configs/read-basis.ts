import { markerIdsInText } from "@/lib/domain/document/markers";
import type { SealedText } from "@/lib/domain/document/tree";
import { Refusal } from "@/lib/domain/errors";
import { prepared, type Transaction } from "@/lib/server/platform/db/database";
import type { AppRecord } from "./app-record";

/** What a new content is sealed and compared against. `knownMarkers` is JSON, which only a task has to read. */
export type Basis = { live: SealedText | undefined; knownMarkers: string; categories: string[] };

type Row = { live: SealedText | null; markers: string | null; categories: string[] };
type Subject = Pick<AppRecord, "id" | "tenantId" | "format">;

async function readRow(db: Transaction, app: Subject, base: number, markerIds: string[]): Promise<Row> {
  const [row] = await db.$queryRaw<[Row]>(prepared`
    SELECT
      (SELECT text FROM contents WHERE id = (SELECT content_id FROM versions WHERE app_id = ${app.id}::uuid AND number = ${base}::int)) AS live,
      (SELECT json_agg(json_build_object('marker', marker, 'fingerprint', fingerprint, 'places', places, 'isNumber', is_number))::text FROM secrets
        WHERE app_id = ${app.id}::uuid AND marker = ANY(string_to_array(${markerIds.join()}, ','))) AS markers,
      ARRAY(SELECT id FROM categories WHERE ${app.format} = 'native' AND tenant_id = ${app.tenantId}::uuid) AS categories`);
  return row;
}

/** One statement, unless the base has markers that the new content lacks. Base 0 is that of an app's first version. */
export async function readBasis(db: Transaction, app: Subject, base: number, content: string): Promise<Basis> {
  const sentIds = markerIdsInText(content);
  const row = await readRow(db, app, base, sentIds);
  if (row.live === null && base > 0) throw new Refusal("not_found", `The app has no version ${base}.`);
  const allIds = [...new Set([...sentIds, ...markerIdsInText(row.live ?? "")])];
  const { markers } = allIds.length > sentIds.length ? await readRow(db, app, base, allIds) : row;
  return { live: row.live ?? undefined, knownMarkers: markers ?? "[]", categories: row.categories };
}
