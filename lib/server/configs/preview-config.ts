import type { Answer } from "@/lib/contracts/endpoints";
import type { Context } from "@/lib/server/context";
import type { AppRecord } from "./app-record";
import { diffView } from "./compare";
import { prepareChange } from "./prepare-change";
import { versionText } from "./stored-content";

export async function previewConfig(
  ctx: Context,
  app: AppRecord,
  content: string,
  include?: "text",
): Promise<Answer<"previewConfig">> {
  const change = await prepareChange(ctx, app, content, { withFindings: true });
  const { sealedValues, warnings } = change;
  return {
    ...diffView(ctx, change, change.findings),
    text: include && {
      live_version: app.liveVersion,
      live_content: await versionText(ctx.db, app),
      content: change.text,
      sealed: sealedValues,
    },
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}
