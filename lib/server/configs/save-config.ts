import type { Saved } from "@/lib/contracts/configs";
import type { Body } from "@/lib/contracts/endpoints";
import { assertActive } from "@/lib/domain/lifecycle";
import type { Context } from "@/lib/server/context";
import { assertBase, type AppRecord } from "./app-record";
import { commitSave } from "./commit-save";
import { prepareChange } from "./prepare-change";
import { findVersion } from "./version-record";

export async function saveConfig(ctx: Context, app: AppRecord, input: Body<"putConfig">): Promise<Saved> {
  const { base_version: baseVersion, message } = input;
  assertActive(app, ctx.now());
  assertBase(app, baseVersion);
  const change = await prepareChange(ctx, app, input.content);
  if (!change.changed) return { changed: false, version: await findVersion(ctx.db, app.id, baseVersion) };
  return { changed: true, version: await commitSave(ctx, app, { change, baseVersion, message }) };
}
