import type { Answer, Query } from "@/lib/contracts/endpoints";
import { can } from "@/lib/domain/access/permissions";
import type { Context } from "@/lib/server/context";
import type { AppRecord } from "./app-record";
import { diffView } from "./compare";
import { prepareJudgedChange } from "./prepare-change";
import { versionText } from "./stored-content";

export async function previewConfig(
  ctx: Context,
  app: AppRecord,
  content: string,
  { include, via = can(ctx.principal, "config.edit") ? "edit" : "request" }: Query<"previewConfig"> = {},
): Promise<Answer<"previewConfig">> {
  const { change, judgement } = await prepareJudgedChange(
    ctx,
    app,
    content,
    { via, goesLive: via === "edit" },
    { withFindings: true },
  );
  const { sealedValues, warnings } = change;
  return {
    ...diffView(ctx, change, change.findings, judgement),
    text: include && {
      live_version: app.liveVersion,
      live_content: await versionText(ctx.db, app),
      content: change.text,
      sealed: sealedValues,
    },
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}
