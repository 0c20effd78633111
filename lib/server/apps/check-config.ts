import { randomUUID } from "node:crypto";
import type { checkConfig as contract } from "@/lib/contracts/apps";
import type { BodyOf, ResponseOf } from "@/lib/contracts/endpoint";
import { normaliseText } from "@/lib/domain/document/text";
import { isRefusal } from "@/lib/domain/errors";
import { detectFormat } from "@/lib/domain/formats/formats";
import { NO_SECRET_PATHS } from "@/lib/domain/secrets/find-secrets";
import { prepareChange } from "@/lib/server/configs/prepare-change";
import type { Context } from "@/lib/server/context";

/** Does what creating an app would do, up to the point of storing anything. */
export async function checkConfig(ctx: Context, input: BodyOf<typeof contract>): Promise<ResponseOf<typeof contract>> {
  let format = input.format ?? null;
  try {
    format ??= detectFormat(normaliseText(input.content));
    const { sealedValues, warnings, findings } = await prepareChange(
      ctx,
      { id: randomUUID(), format, secretPaths: NO_SECRET_PATHS },
      input.content,
    );
    return { format, problems: [], warnings, sealed: sealedValues, findings: findings() };
  } catch (error) {
    if (!isRefusal(error, "invalid_config")) throw error;
    return { format, problems: error.details ?? [], warnings: [], sealed: [], findings: [] };
  }
}
