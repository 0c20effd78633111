import type { Endpoint } from "@/lib/contracts/endpoint";
import { seesEveryApp } from "@/lib/domain/access/permissions";
import { Refusal, STATUS_BY_CODE } from "@/lib/domain/errors";
import { recordRefusal } from "@/lib/server/audit/record-refusal";
import type { Context } from "@/lib/server/context";

/** For a caller who sees only some apps, "not found" may be a denial. All are recorded, so that timing does not tell which. */
export async function recordDenial(
  ctx: Context,
  { method, path }: Pick<Endpoint, "method" | "path">,
  error: unknown,
): Promise<void> {
  if (!(error instanceof Refusal)) return;
  const { code, message } = error;
  if (STATUS_BY_CODE[code] !== 403 && (code !== "not_found" || seesEveryApp(ctx.principal))) return;
  const route = `${method} ${path}`;
  await recordRefusal(ctx, {
    name: "access.denied",
    target: { id: route, name: route },
    details: { route },
    reason: { code, message },
  });
}
