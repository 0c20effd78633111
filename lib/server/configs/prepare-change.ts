import { can } from "@/lib/domain/access/permissions";
import type { Principal } from "@/lib/domain/access/principal";
import type { Secret } from "@/lib/domain/secrets/secret";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Acting } from "@/lib/server/context";
import type { AppRecord } from "./app-record";
import { withTraffic } from "./compare";
import { concludeHearing, openHearing, type Judgement, type Proposal } from "./judge-policies";
import { readBasis } from "./read-basis";
import type { Judging } from "./tasks/judge";
import type { PreparedChange } from "./tasks/prepare";
import { resealedValues, vaultKeys } from "./vault";

type Subject = Pick<AppRecord, "id" | "tenantId" | "format" | "secretPaths" | "liveVersion"> & {
  resealedAt?: Date | null;
};

type Options = {
  /** The version to compare with, if not the live one. */
  base?: number;
  /** The content is made of stored versions, so its markers are trusted. */
  isStored?: boolean;
  withFindings?: boolean;
  judging?: Judging;
  /** New secrets, by the markers that the content already has for them. */
  supplied?: ReadonlyMap<string, Secret>;
};

/** Reads what sealing needs to know about the app, and has the content sealed, checked and compared with the live one. */
export async function prepareChange(
  ctx: Acting & { principal?: Principal },
  app: Subject,
  content: string,
  { base = app.liveVersion, isStored = false, withFindings, judging, supplied }: Options = {},
): Promise<PreparedChange> {
  const { db, principal } = ctx;
  // Whoever can edit directly or fetch the secrets learns nothing from seeing that a typed one is the live one.
  const mayRecognise = principal !== undefined && (can(principal, "config.edit") || can(principal, "config.deliver"));
  const values = app.resealedAt && mayRecognise ? await resealedValues(ctx, app.id) : [];
  const basis = await readBasis(db, app, base, content);
  const change = await runTask(ctx, "prepare", {
    ...basis,
    format: app.format,
    content,
    isStored,
    mayRecognise,
    secretPaths: { ...app.secretPaths, values },
    keys: vaultKeys(ctx.keyring, app.id),
    withFindings,
    judging,
    supplied,
  });
  return withTraffic(ctx, app, basis.live, change);
}

/** `prepareChange`, and the policies' judgement. One task does both, so that neither text is parsed twice. */
export async function prepareJudgedChange(
  ctx: Acting & { principal: Principal },
  app: AppRecord,
  content: string,
  proposal: Omit<Proposal, "by">,
  options: Options = {},
): Promise<{ change: PreparedChange; judgement?: Judgement }> {
  const hearing = await openHearing(ctx, app, { ...proposal, by: ctx.principal });
  const judging = hearing && { rules: hearing.rules, circumstances: hearing.circumstances, budget: hearing.budget };
  const change = await prepareChange(ctx, app, content, { ...options, judging });
  return {
    change,
    judgement: hearing && change.changed ? await concludeHearing(ctx, app, change, hearing) : undefined,
  };
}
