import type { SealedText } from "@/lib/domain/document/tree";
import { describeProblem, type Problem } from "@/lib/domain/errors";
import { whyNotActive } from "@/lib/domain/lifecycle";
import { isOpen } from "@/lib/domain/requests";
import { appRecord, type AppRecord } from "@/lib/server/configs/app-record";
import { withTraffic } from "@/lib/server/configs/compare";
import { registryProblems } from "@/lib/server/configs/registry";
import { versionText } from "@/lib/server/configs/stored-content";
import type { StorableChange } from "@/lib/server/configs/tasks/prepare";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Acting } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { RequestRecord } from "./request-record";

export type ProposedChange = StorableChange & { base: SealedText; problem?: Problem; warnings: Problem[] };

export async function proposalTexts(
  { db }: Acting,
  request: RequestRecord,
): Promise<Record<"base" | "proposed", SealedText>> {
  const { text } = await db.content.findUniqueOrThrow({ where: { id: request.contentId }, select: { text: true } });
  return { base: await versionText(db, appRecord(request.app), request.baseVersion), proposed: text as SealedText };
}

/**
 * What the request proposes, exactly as it was submitted. Its secrets were stored then. While it is open, whom it
 * would break is judged anew, because traffic moves on.
 */
export async function loadProposal(ctx: Acting, request: RequestRecord): Promise<ProposedChange> {
  const app = appRecord(request.app);
  const { text, changes, risks } = await ctx.db.content.findUniqueOrThrow({ where: { id: request.contentId } });
  const base = await versionText(ctx.db, app, request.baseVersion);
  const sides = { format: app.format, before: base, after: text as SealedText };
  const change = await runTask(ctx, "reviewProposal", { ...sides, sections: request.sections, changes, risks });
  return { ...(isOpen(request.status) ? await withTraffic(ctx, app, base, change) : change), base };
}

/** Why the proposal could not be applied now, apart from being overtaken. */
export async function obstacleTo(
  db: Transaction,
  ctx: Acting,
  app: AppRecord,
  proposal: ProposedChange,
): Promise<string | undefined> {
  const problem = proposal.problem ?? (await registryProblems(db, ctx, app, proposal))[0];
  return (
    whyNotActive(app, ctx.now()) ??
    (problem && `The change is no longer valid. ${describeProblem({ ...problem, line: undefined })}`)
  );
}
