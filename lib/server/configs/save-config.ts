import type { Saved } from "@/lib/contracts/configs";
import type { Body } from "@/lib/contracts/endpoints";
import { assertActive } from "@/lib/domain/lifecycle";
import type { Context } from "@/lib/server/context";
import { assertBase, type AppRecord } from "./app-record";
import { commitSave } from "./commit-save";
import { assertMayOverride } from "./enforce-policies";
import { prepareJudgedChange } from "./prepare-change";
import { findVersion } from "./version-record";

export async function saveConfig(ctx: Context, app: AppRecord, input: Body<"putConfig">): Promise<Saved> {
  const { base_version: baseVersion, message, override_reason: overrideReason } = input;
  assertMayOverride(ctx.principal, overrideReason);
  assertActive(app, ctx.now());
  assertBase(app, baseVersion);
  const { change, judgement } = await prepareJudgedChange(ctx, app, input.content, { via: "edit", goesLive: true });
  if (!change.changed) return { changed: false, version: await findVersion(ctx.db, app.id, baseVersion) };
  const way = { via: "edit", by: ctx.principal, overrideReason, judgement } as const;
  return { changed: true, version: await commitSave(ctx, app, { change, baseVersion, message, way }) };
}
