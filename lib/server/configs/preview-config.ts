import type { previewConfig as contract } from "@/lib/contracts/configs";
import type { ResponseOf } from "@/lib/contracts/endpoint";
import type { Context } from "@/lib/server/context";
import type { AppRecord } from "./app-record";
import { prepareChange, previewDiff } from "./prepare-change";
import { versionDocument } from "./stored-content";

export async function previewConfig(
  ctx: Context,
  app: AppRecord,
  content: string,
  include?: "text",
): Promise<ResponseOf<typeof contract>> {
  const live = await versionDocument(ctx.db, app);
  const change = await prepareChange(ctx, app, content, live);
  const { document, sealedValues, warnings } = change;
  return {
    ...(await previewDiff(ctx, app, change)),
    text: include && {
      live_version: app.liveVersion,
      live_content: live.text,
      content: document.text,
      sealed: sealedValues,
    },
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}
