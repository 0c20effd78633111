import type { Change } from "@/lib/domain/diff/field-diff";
import { describeProblem } from "@/lib/domain/errors";
import { FORMATS } from "@/lib/domain/formats/formats";
import { shapeProblems } from "@/lib/domain/formats/validate";
import { whyNotActive } from "@/lib/domain/lifecycle";
import { parseRisks } from "@/lib/domain/risks/risk";
import type { SealedDocument } from "@/lib/domain/secrets/secret";
import { appRecord, type AppRecord } from "@/lib/server/configs/app-record";
import { withTraffic } from "@/lib/server/configs/compare";
import { registryProblems } from "@/lib/server/configs/registry";
import type { StorableChange } from "@/lib/server/configs/store-content";
import { storedDocument, versionDocument } from "@/lib/server/configs/stored-content";
import type { Context } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/db/database";
import type { RequestRecord } from "./request-record";

/** What the request proposes, exactly as it was submitted. Its secrets were stored then. */
export async function loadProposal(
  db: Transaction,
  { app, contentId, sections }: RequestRecord,
): Promise<StorableChange> {
  const { text, changes, risks } = await db.content.findUniqueOrThrow({ where: { id: contentId } });
  return {
    document: storedDocument(appRecord(app).format, text),
    newSecrets: new Map(),
    places: new Map(),
    diff: { changed: true, sections, changes: JSON.parse(changes) as Change[], risks: parseRisks(risks) },
  };
}

/** The proposal and its base. While it is pending, whom it would break is judged anew, because traffic moves on. */
export async function loadProposalToday(
  ctx: Context,
  request: RequestRecord,
): Promise<{ change: StorableChange; base: SealedDocument }> {
  const app = appRecord(request.app);
  const [change, base] = [await loadProposal(ctx.db, request), await versionDocument(ctx.db, app, request.baseVersion)];
  if (request.status === "pending")
    change.diff.risks = await withTraffic(ctx, app, { before: base, after: change.document }, change.diff.risks);
  return { change, base };
}

/** Why the proposal could not be applied now, apart from being overtaken. */
export async function obstacleTo(
  db: Transaction,
  ctx: Context,
  app: AppRecord,
  { document }: StorableChange,
): Promise<string | undefined> {
  const format = FORMATS[app.format];
  const [problem] = [
    ...shapeProblems(document, format),
    ...(await registryProblems(db, ctx.tenantId, document, format)),
  ];
  return (
    whyNotActive(app, ctx.now()) ??
    (problem && `The change is no longer valid. ${describeProblem({ ...problem, line: undefined })}`)
  );
}
