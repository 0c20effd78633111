import type { ChangeRequest } from "@/lib/contracts/change-requests";
import type { Body } from "@/lib/contracts/endpoints";
import { Refusal } from "@/lib/domain/errors";
import { recordEvent } from "@/lib/server/audit/transact";
import { submitRequest } from "@/lib/server/change-requests/submit-request";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { changeApp } from "@/lib/server/configs/change-app";
import type { Context } from "@/lib/server/context";
import { findDrift, whyNotProposable, type DriftRecord } from "./drift-record";

/** Of two people who settle one drift at once, the second finds no row left to delete, and their request is rolled back. */
function settle<Request extends ChangeRequest | undefined>(
  ctx: Context,
  app: AppRecord,
  drift: DriftRecord,
  submit: (inside: Context) => Promise<Request>,
): Promise<Request> {
  return changeApp(ctx, app, async (tx) => {
    const request = await submit({ ...ctx, db: tx });
    if ((await tx.drift.deleteMany({ where: { id: drift.id } })).count === 0)
      throw new Refusal("not_found", "This drift has been settled.");
    const details = { gateway: drift.gateway.name, drift_id: drift.id, change_request_id: request?.id ?? null };
    recordEvent(tx, ctx, { name: "drift.settled", app, details });
    return request;
  });
}

export async function dismissDrift(ctx: Context, app: AppRecord, id: string): Promise<void> {
  await settle(ctx, app, await findDrift(ctx, app, id), () => Promise.resolve(undefined));
}

export async function proposeDrift(
  ctx: Context,
  app: AppRecord,
  id: string,
  words: Body<"proposeDrift">,
): Promise<ChangeRequest> {
  const drift = await findDrift(ctx, app, id);
  const obstacle = whyNotProposable(drift, app);
  if (obstacle) throw new Refusal(drift.version === app.liveVersion ? "invalid_request" : "version_conflict", obstacle);
  return settle(ctx, app, drift, (inside) =>
    submitRequest(inside, app, { ...words, base_version: drift.version, content: drift.text ?? "" }),
  );
}
