import type { Change } from "@/lib/domain/diff/field-diff";
import { describeProblem } from "@/lib/domain/errors";
import { FORMATS } from "@/lib/domain/formats/formats";
import { shapeProblems } from "@/lib/domain/formats/validate";
import { whyNotActive } from "@/lib/domain/lifecycle";
import type { Risk } from "@/lib/domain/risks/risk";
import { appRecord, type AppRecord } from "@/lib/server/configs/app-record";
import { registryProblems } from "@/lib/server/configs/registry";
import type { StorableChange } from "@/lib/server/configs/store-content";
import { storedDocument } from "@/lib/server/configs/stored-content";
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
    diff: { changed: true, sections, changes: JSON.parse(changes) as Change[], risks: JSON.parse(risks) as Risk[] },
  };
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
