import type { PageQuery } from "@/lib/contracts/common";
import type { Diff, VersionDetail } from "@/lib/contracts/configs";
import type { Answer, Query } from "@/lib/contracts/endpoints";
import type { Change } from "@/lib/domain/diff/field-diff";
import type { Json, SealedText } from "@/lib/domain/document/tree";
import { sortBySeverity, parseRisks } from "@/lib/domain/risks/risk";
import { visibleRisks } from "@/lib/domain/risks/visible-risks";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";
import { cutPage, decodeCursor, encodeCursor } from "@/lib/server/platform/db/paging";
import type { AppRecord } from "./app-record";
import { storedDiff, storedFindings } from "./compare";
import { versionText } from "./stored-content";
import { findVersion, versionView } from "./version-record";
import { loadTroubles } from "./version-troubles";

export async function readLiveConfig(ctx: Context, app: AppRecord): Promise<Answer<"getConfig">> {
  const live = await versionText(ctx.db, app);
  const findings = await storedFindings(ctx, app, undefined, live);
  const data = JSON.parse(await runTask(ctx, "asJson", { format: app.format, text: live })) as Json;
  return { version: app.liveVersion, content: live, data, findings };
}

export async function listVersions(
  ctx: Context,
  app: AppRecord,
  { limit, cursor }: PageQuery,
): Promise<Answer<"listVersions">> {
  const { db, principal } = ctx;
  const [before] = cursor === undefined ? [] : decodeCursor(cursor, 9);
  const rows = await db.version.findMany({
    where: { appId: app.id, number: { lt: before } },
    include: { state: true, content: { select: { risks: true } } },
    orderBy: { number: "desc" },
    take: limit + 1,
  });
  const findTroubles = await loadTroubles(ctx, rows);
  const versions = rows.map((row) => {
    const risks = sortBySeverity(visibleRisks(parseRisks(row.content.risks), principal));
    return {
      ...versionView(row),
      risk_count: risks.length,
      risk_severity: risks[0]?.severity ?? null,
      ...findTroubles(row),
    };
  });
  return cutPage(versions, limit, ({ number }) => encodeCursor(number));
}

export async function readVersion(ctx: Context, app: AppRecord, reference: string): Promise<VersionDetail> {
  const { db, principal } = ctx;
  const version = await findVersion(db, app.id, reference);
  const { text, changes, risks } = await db.content.findFirstOrThrow({ where: { version: { id: version.id } } });
  const before = version.number > 1 ? await versionText(db, app, version.number - 1) : undefined;
  return {
    ...version,
    changes: JSON.parse(changes) as Change[],
    risks: visibleRisks(parseRisks(risks), principal),
    findings: await storedFindings(ctx, app, before, text as SealedText),
    content: text,
    previous_content: before ?? null,
  };
}

export async function compareVersions(ctx: Context, app: AppRecord, { from, to }: Query<"getDiff">): Promise<Diff> {
  const [before, after] = [await versionText(ctx.db, app, from), await versionText(ctx.db, app, to)];
  return storedDiff(ctx, app, before, after);
}
