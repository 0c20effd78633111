import type { ChangeRequest } from "@/lib/contracts/change-requests";
import type { Body } from "@/lib/contracts/endpoints";
import { can, refusalFor } from "@/lib/domain/access/permissions";
import { hasMarker } from "@/lib/domain/document/markers";
import { Refusal, refuseProblems } from "@/lib/domain/errors";
import { assertActive } from "@/lib/domain/lifecycle";
import { conflictRefusal } from "@/lib/domain/merge/merge";
import type { NeededSecret } from "@/lib/domain/promotion/carry-changes";
import { submitRequest } from "@/lib/server/change-requests/submit-request";
import { assertBase, type AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { findTarget, planPromotion } from "./plan-promotion";

/** An unknown path is not quoted, since it may be a value that was put on the wrong side. */
function checkSecrets(needed: NeededSecret[], secrets: Record<string, string>): void {
  const missing = needed.filter(({ path }) => !Object.hasOwn(secrets, path));
  if (missing.length > 0)
    throw refuseProblems(
      "secret_needed",
      missing.map(({ path, isPart }) => ({
        path,
        message: `The source added a secret${isPart ? " within this value" : ""}. Give the target's own.`,
      })),
    );
  const marked = needed.filter(({ path }) => hasMarker(secrets[path] ?? ""));
  if (marked.length > 0)
    throw refuseProblems(
      "invalid_request",
      marked.map(({ path }) => ({ path, message: "This is a marker. Give the secret itself." })),
    );
  if (Object.keys(secrets).length === needed.length) return;
  const expected = needed.length > 0 ? `only ${needed.map(({ path }) => path).join(", ")}` : "none";
  throw new Refusal(
    "invalid_request",
    `secrets has a path at which no secret is added. This promotion takes ${expected}.`,
  );
}

export async function promote(ctx: Context, source: AppRecord, input: Body<"promote">): Promise<ChangeRequest> {
  const { principal } = ctx;
  if (!can(principal, "history.read", source)) throw new Refusal("forbidden", refusalFor(principal, "history.read"));
  const target = await findTarget(ctx, source, input.to);
  if (!can(principal, "requests.submit", target))
    throw new Refusal("forbidden", refusalFor(principal, "requests.submit"));
  assertActive(target, ctx.now());
  assertBase(target, input.base_version ?? target.liveVersion);

  const { promotion, live, carried } = await planPromotion(ctx, source, target, input);
  if (carried.conflicts) throw conflictRefusal(carried.conflicts);
  const { from_version: from, to_version: to } = promotion;
  if (carried.text === live)
    throw new Refusal(
      "no_changes",
      `${target.name} lacks nothing that ${source.name} changed from v${from} to v${to}.`,
    );
  checkSecrets(carried.needed, input.secrets ?? {});
  const title = input.title ?? `Promote ${source.name} v${to}`;
  return submitRequest(
    ctx,
    target,
    { base_version: target.liveVersion, content: carried.text, title, follow_live: input.follow_live },
    { via: "promotion", promotion, supplied: carried.supplied },
  );
}
