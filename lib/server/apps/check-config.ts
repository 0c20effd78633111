import { randomUUID } from "node:crypto";
import type { Answer, Body } from "@/lib/contracts/endpoints";
import { isRefusal } from "@/lib/domain/errors";
import { NO_SECRET_PATHS } from "@/lib/domain/secrets/find-secrets";
import { prepareChange } from "@/lib/server/configs/prepare-change";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";

/** Does what creating an app would do, up to the point of storing anything. */
export async function checkConfig(ctx: Context, input: Body<"checkConfig">): Promise<Answer<"checkConfig">> {
  let format = input.format ?? null;
  try {
    format ??= await runTask(ctx, "detect", { content: input.content });
    const { sealedValues, warnings, findings } = await prepareChange(
      ctx,
      { id: randomUUID(), tenantId: ctx.tenantId, format, liveVersion: 0, secretPaths: NO_SECRET_PATHS },
      input.content,
      { withFindings: true },
    );
    return { format, problems: [], warnings, sealed: sealedValues, findings };
  } catch (error) {
    if (!isRefusal(error, "invalid_config")) throw error;
    return { format, problems: error.details ?? [], warnings: [], sealed: [], findings: [] };
  }
}
