import { markerIdsInText } from "@/lib/domain/document/markers";
import type { SealedText } from "@/lib/domain/document/tree";
import { Refusal } from "@/lib/domain/errors";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { prepareChange } from "@/lib/server/configs/prepare-change";
import { versionText } from "@/lib/server/configs/stored-content";
import type { StorableChange } from "@/lib/server/configs/tasks/prepare";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import { ciphertexts, vaultKeys } from "@/lib/server/configs/vault";
import type { Context } from "@/lib/server/context";
import { render } from "./render";
import type { Reporter } from "./report-gateway";

export type HandEdit = { base: SealedText; change: StorableChange };

/** The edited file has its real secrets in it. One that was moved to where detection does not look must not be stored. */
export async function sealHandEdit(
  ctx: Context,
  app: AppRecord,
  { version, as }: Reporter,
  edited: string,
): Promise<HandEdit> {
  const stored = await versionText(ctx.db, app, version);
  const edit = as
    ? await runTask(ctx, "prepareRenderingEdit", { delivered: (await render(ctx, app, version, as)).body, edited })
    : { base: stored, change: await prepareChange(ctx, app, edited, { base: version }) };
  const isExposed = await runTask(ctx, "exposesSecret", {
    stored,
    text: `${edit.base}\0${edit.change.text}`,
    keys: vaultKeys(ctx.keyring, app.id),
    ciphertexts: await ciphertexts(ctx.db, app.id, markerIdsInText(stored)),
  });
  if (isExposed) throw new Refusal("invalid_config", "One of the app's secrets stands where it could not be sealed.");
  return edit;
}
