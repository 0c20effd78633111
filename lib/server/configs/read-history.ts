import type { Page, PageQuery } from "@/lib/contracts/common";
import type { Diff, getConfig, Version, VersionDetail } from "@/lib/contracts/configs";
import type { ResponseOf } from "@/lib/contracts/endpoint";
import type { Change } from "@/lib/domain/diff/field-diff";
import { toJson } from "@/lib/domain/document/tree";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { Risk } from "@/lib/domain/risks/risk";
import type { Context } from "@/lib/server/context";
import { cutPage, decodeCursor, encodeCursor } from "@/lib/server/db/paging";
import type { AppRecord } from "./app-record";
import { compare } from "./prepare-change";
import { versionDocument, versionText } from "./stored-content";
import { findVersion, versionView } from "./version-record";

export async function readLiveConfig({ db }: Context, app: AppRecord): Promise<ResponseOf<typeof getConfig>> {
  const { text, root } = await versionDocument(db, app);
  return { version: app.liveVersion, content: text, data: toJson(root) };
}

export async function listVersions(
  { db }: Context,
  app: AppRecord,
  { limit, cursor }: PageQuery,
): Promise<Page<Version & { risk_count: number }>> {
  const [before] = cursor === undefined ? [] : decodeCursor(cursor, 9);
  const rows = await db.version.findMany({
    where: { appId: app.id, number: { lt: before } },
    include: { state: true, content: { select: { risks: true } } },
    orderBy: { number: "desc" },
    take: limit + 1,
  });
  const versions = rows.map((row) => ({
    ...versionView(row),
    risk_count: (JSON.parse(row.content.risks) as Risk[]).length,
  }));
  return cutPage(versions, limit, ({ number }) => encodeCursor(number));
}

export async function readVersion({ db }: Context, app: AppRecord, reference: string): Promise<VersionDetail> {
  const version = await findVersion(db, app.id, reference);
  const { text, changes, risks } = await db.content.findFirstOrThrow({ where: { version: { id: version.id } } });
  const previous = version.number > 1 ? await versionText(db, app.id, version.number - 1) : null;
  return {
    ...version,
    changes: JSON.parse(changes) as Change[],
    risks: JSON.parse(risks) as Risk[],
    content: text,
    previous_content: previous,
  };
}

export async function compareVersions(
  { db }: Context,
  app: AppRecord,
  { from, to }: { from: number; to: number },
): Promise<Diff> {
  return compare(await versionDocument(db, app, from), await versionDocument(db, app, to), FORMATS[app.format]);
}
