import type { Saved, SecretsMode, Version } from "@/lib/contracts/configs";
import type { Answer, Body, Query } from "@/lib/contracts/endpoints";
import type { SealedText } from "@/lib/domain/document/tree";
import { describeProblem, isRefusal, Refusal, type Problem } from "@/lib/domain/errors";
import { statusBlockers, type Blocker } from "@/lib/domain/lifecycle";
import { stopping } from "@/lib/domain/policies/policy";
import type { AuditedTransaction } from "@/lib/server/audit/transact";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Acting, Context } from "@/lib/server/context";
import { notify } from "@/lib/server/notifications/notify";
import { appRecord, assertBase, type AppRecord } from "./app-record";
import { appendVersion } from "./append-version";
import { changeContent, type LockedApp } from "./change-app";
import { diffView, storedFindings } from "./compare";
import { describeBlock } from "./enforce-policies";
import { judgePolicies, type Proposal } from "./judge-policies";
import { prepareChange } from "./prepare-change";
import { registryProblems } from "./registry";
import { versionText } from "./stored-content";
import type { StorableChange } from "./tasks/prepare";
import { findVersion } from "./version-record";

type Plan = { target: Version; live: SealedText; change: StorableChange; blockers: Blocker[] };

/** A rollback that names no base is planned again when another write gets in first, up to this many times. */
const MAX_ATTEMPTS = 32;

function asBlockers(problems: Problem[] = []): Blocker[] {
  return problems.map(({ code, path, message }) => ({
    code: code === "secret_redirected" ? code : "invalid_config",
    message: describeProblem({ path, message }),
  }));
}

export function assertUnblocked(blockers: Blocker[]): void {
  if (blockers.length === 0) return;
  throw new Refusal(
    "rollback_blocked",
    `The rollback is blocked. ${blockers.map(({ message }) => message).join(" ")}`,
    blockers,
  );
}

/** The preview and the rollback both come from this plan, which is why they agree. */
export async function planRollback(
  ctx: Acting,
  app: AppRecord,
  versionId: string,
  secrets: SecretsMode,
): Promise<Plan> {
  const { format } = app;
  const target = await findVersion(ctx.db, app.id, versionId);
  const [live, old] = [await versionText(ctx.db, app), await versionText(ctx.db, app, target.number)];
  const blockers = statusBlockers(app, target, ctx.now());
  try {
    const text =
      secrets === "keep_current" ? await runTask(ctx, "withCurrentSecrets", { format, text: old, live }) : old;
    const change = await prepareChange(ctx, app, text, { isStored: true });
    const redirections =
      secrets === "keep_current" ? change.risks.filter(({ code }) => code === "secret_redirected") : [];
    const refused = redirections.map(({ code, path, message }) => ({
      code,
      path,
      message: `${message}. Restore the old version's secrets instead.`,
    }));
    return { target, live, change, blockers: [...blockers, ...refused] };
  } catch (error) {
    if (!isRefusal(error, "invalid_config")) throw error;
    const change = await runTask(ctx, "compare", { format, before: live, after: old });
    return { target, live, change, blockers: [...blockers, ...asBlockers(error.details)] };
  }
}

export async function previewRollback(
  ctx: Context,
  app: AppRecord,
  query: Query<"previewRollback">,
): Promise<Answer<"previewRollback">> {
  const { target, live, change, blockers } = await planRollback(ctx, app, query.version_id, query.secrets);
  const texts = { live_content: live, content: change.text };
  const proposal = { via: "rollback", by: ctx.principal, goesLive: true } as const;
  const judgement = change.changed ? await judgePolicies(ctx, app, { ...change, base: live }, proposal) : undefined;
  const diff = diffView(ctx, change, await storedFindings(ctx, app, live, change.text), judgement);
  const stops = stopping(judgement?.matches ?? [], "rollback").map((match) => ({
    code: "policy_blocked",
    message: describeBlock([match]),
  }));
  return { target, diff, blockers: [...blockers, ...stops], live_version: app.liveVersion, ...texts };
}

export async function commitRollback(
  tx: AuditedTransaction,
  acting: Acting,
  app: LockedApp,
  { target, change }: Pick<Plan, "target" | "change">,
  { message, ...who }: { message?: string | null; by: Proposal["by"]; overrideReason?: string | null },
): Promise<Version> {
  const way = { via: "rollback", ...who } as const;
  const version = await appendVersion(tx, acting, app, {
    change,
    baseVersion: app.liveVersion,
    message,
    restoredVersion: target.number,
    way,
  });
  await notify(tx, acting, {
    topic: "config.rolled_back",
    app,
    to: "reviewers",
    action: `rolled ${app.name} back to v${target.number}`,
    path: `/apps/${app.name}/versions/${version.number}`,
  });
  return version;
}

async function attemptRollback(ctx: Context, app: AppRecord, input: Body<"rollBack">): Promise<Saved> {
  const { target, change, blockers } = await planRollback(ctx, app, input.version_id, input.secrets);
  const baseVersion = input.base_version ?? app.liveVersion;
  assertUnblocked(blockers);
  assertBase(app, baseVersion);
  if (!change.changed) return { changed: false, version: await findVersion(ctx.db, app.id, baseVersion) };

  const how = { message: input.message, by: ctx.principal, overrideReason: input.override_reason };
  const version = await changeContent(ctx, app, async (tx, locked) => {
    assertUnblocked([
      ...statusBlockers(locked, await findVersion(tx, app.id, target.id), ctx.now()),
      ...asBlockers(await registryProblems(tx, ctx, app, change)),
    ]);
    assertBase(locked, baseVersion);
    return commitRollback(tx, ctx, locked, { target, change }, how);
  });
  return { changed: true, version };
}

export async function rollBack(ctx: Context, app: AppRecord, input: Body<"rollBack">, attempt = 1): Promise<Saved> {
  try {
    return await attemptRollback(ctx, app, input);
  } catch (error) {
    if (!isRefusal(error, "version_conflict") || input.base_version !== undefined || attempt === MAX_ATTEMPTS)
      throw error;
    return rollBack(ctx, appRecord(await ctx.db.app.findUniqueOrThrow({ where: { id: app.id } })), input, attempt + 1);
  }
}
