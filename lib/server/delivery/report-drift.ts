import type { Answer, Body } from "@/lib/contracts/endpoints";
import { isRefusal } from "@/lib/domain/errors";
import { recordEvent } from "@/lib/server/audit/transact";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { changeContent } from "@/lib/server/configs/change-app";
import { storeSecrets } from "@/lib/server/configs/vault";
import type { Context } from "@/lib/server/context";
import { notify } from "@/lib/server/notifications/notify";
import { hmac } from "@/lib/server/platform/crypto/primitives";
import { assertPlausible, registerGateway } from "./report-gateway";
import { sealHandEdit, type HandEdit } from "./seal-hand-edit";

type Report = Body<"reportDrift">;
type Examined = { edit?: HandEdit; problem?: string };

/** A program that keeps rewriting the file must not fill the database. The events of older drifts stay. */
const MAX_KEPT_PER_GATEWAY = 20;

const PROBLEMS = {
  deleted: "The file was deleted.",
  unreadable: "The file was too large, or not text in UTF-8 or UTF-16.",
};

async function examine(ctx: Context, app: AppRecord, { file, ...reporter }: Report): Promise<Examined> {
  if (typeof file === "string") return { problem: PROBLEMS[file] };
  try {
    return { edit: await sealHandEdit(ctx, app, reporter, file.text) };
  } catch (error) {
    if (!isRefusal(error, "invalid_config") && !isRefusal(error, "too_large")) throw error;
    // The path is left out: in a broken file, a secret can have become a field's name.
    const { message, line } = error.details?.[0] ?? { message: error.message, line: undefined };
    return {
      problem: `The edited file could not be sealed, so none of it was kept. ${line ? `Line ${line}: ` : ""}${message}`,
    };
  }
}

export async function reportDrift(ctx: Context, app: AppRecord, report: Report): Promise<Answer<"reportDrift">> {
  assertPlausible(app, report);
  const { edit, problem } = await examine(ctx, app, report);
  if (edit?.change.changed === false) return { changed: false, paths: [] };
  const { version, as: rendering } = report;
  const paths = edit?.change.paths ?? [];
  const fingerprint = hmac(ctx.keyring.fingerprints.bytes, `drift:${JSON.stringify([app.id, version, report.file])}`);

  await changeContent(ctx, app, async (tx) => {
    const { id: gatewayId, name: gateway } = await registerGateway(tx, app, report, ctx.now());
    if (await tx.drift.count({ where: { gatewayId, fingerprint } })) return;
    if (edit) await storeSecrets(tx, ctx.keyring, app.id, edit.change.secrets);
    const texts = {
      baseText: edit?.base,
      text: edit?.change.text,
      changes: edit?.change.changes ?? "[]",
    };
    const { id } = await tx.drift.create({
      data: { gatewayId, version, rendering, fingerprint, problem, ...texts, createdAt: ctx.now() },
      select: { id: true },
    });
    const surplus = await tx.drift.findMany({
      where: { gatewayId },
      orderBy: { createdAt: "desc" },
      skip: MAX_KEPT_PER_GATEWAY,
      select: { id: true },
    });
    await tx.drift.deleteMany({ where: { id: { in: surplus.map((drift) => drift.id) } } });
    await notify(tx, ctx, {
      topic: "drift.reported",
      app,
      to: "reviewers",
      action: `found that the file of ${app.name} on ${gateway} was changed by hand`,
      path: `/apps/${app.name}/gateways`,
    });
    recordEvent(tx, ctx, { name: "drift.reported", app, details: { gateway, drift_id: id, version, paths } });
  });
  return { changed: true, paths };
}
