import type { Body } from "@/lib/contracts/endpoints";
import { Refusal } from "@/lib/domain/errors";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { versionText } from "@/lib/server/configs/stored-content";
import type { StorableChange } from "@/lib/server/configs/tasks/prepare";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";

type Times = Pick<Body<"submitRequest">, "apply_at" | "revert_at">;

export async function checkTimes(ctx: Context, app: AppRecord, change: StorableChange, times: Times): Promise<void> {
  const { apply_at: applyAt, revert_at: revertAt } = times;
  const refuse = (path: keyof Times, message: string): never => {
    throw new Refusal("invalid_request", `${path}: ${message}`, [{ path, message }]);
  };
  if (applyAt && applyAt <= ctx.now()) refuse("apply_at", "This time has passed.");
  if (!revertAt) return;
  if (revertAt <= (applyAt ?? ctx.now()))
    refuse("revert_at", applyAt ? "The change has to end after it begins." : "This time has passed.");
  const sides = { format: app.format, before: await versionText(ctx.db, app), after: change.text };
  if (await runTask(ctx, "changesSecret", sides))
    refuse(
      "revert_at",
      "A change to a secret cannot be temporary, because that would bring an old key back unattended.",
    );
}
