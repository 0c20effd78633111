import { randomUUID } from "node:crypto";
import type { ChangeRequest } from "@/lib/contracts/change-requests";
import type { Body } from "@/lib/contracts/endpoints";
import { policyActor, responsibleUserId, toActor } from "@/lib/domain/access/principal";
import { Refusal } from "@/lib/domain/errors";
import { assertActive } from "@/lib/domain/lifecycle";
import { stopping, type REQUESTED_WAYS } from "@/lib/domain/policies/policy";
import type { Continuation } from "@/lib/domain/requests";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import type { Secret } from "@/lib/domain/secrets/secret";
import { recordEvent, type AuditedTransaction } from "@/lib/server/audit/transact";
import { assertBase, type AppRecord } from "@/lib/server/configs/app-record";
import { changeContent, type LockedApp } from "@/lib/server/configs/change-app";
import { refuseBlocked } from "@/lib/server/configs/enforce-policies";
import { judgePolicies } from "@/lib/server/configs/judge-policies";
import { prepareChange } from "@/lib/server/configs/prepare-change";
import { versionText } from "@/lib/server/configs/stored-content";
import type { PreparedChange, StorableChange } from "@/lib/server/configs/tasks/prepare";
import { storeSecrets } from "@/lib/server/configs/vault";
import type { Context } from "@/lib/server/context";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { ChangeRequest as RequestRow } from "@/lib/server/platform/db/generated/client";
import { announce } from "./announce";
import { applyRequest } from "./apply-request";
import { assessRequest } from "./assess-request";
import { checkTimes } from "./check-times";
import type { ProposedChange } from "./proposal";
import { REQUEST_PARTS, requestView, type RequestRecord } from "./request-record";
import { eventSubject, recordStatus } from "./transition";

/** How a new request continues a thread. `close` runs under the app's lock, and returns the revision that it replaces. */
export type Revising = {
  continuation: Continuation;
  close: (tx: AuditedTransaction, at: Date) => Promise<RequestRecord>;
};

/** Where a request comes from, if it is not simply typed. */
export type Source = {
  revising?: Revising;
  via?: (typeof REQUESTED_WAYS)[number];
  promotion?: RequestRow["promotion"];
  supplied?: ReadonlyMap<string, Secret>;
};

type Place = Pick<RequestRow, "number"> &
  Partial<Pick<RequestRow, "revision" | "replacesId" | "continuation" | "changesAskedBy" | "waitingSince">>;

/** The lock comes after the app's and before the ledger's. A sequence would leave gaps. */
async function startThread(tx: Transaction, tenantId: string): Promise<Place> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`request numbers of ${tenantId}`}, 0))`;
  const { _max: highest } = await tx.changeRequest.aggregate({ where: { tenantId }, _max: { number: true } });
  return { number: (highest.number ?? 0) + 1 };
}

/** Only an amendment answers those who asked for changes. A merge leaves the turn where it was. */
function continueThread(previous: RequestRecord, continuation: Continuation): Place {
  const { id, number, revision, changesAskedBy, waitingSince } = previous;
  const turn = continuation === "amend" ? {} : { changesAskedBy, waitingSince };
  return { number, revision: revision + 1, replacesId: id, continuation, ...turn };
}

function recordSubmission(tx: AuditedTransaction, ctx: Context, request: RequestRecord, change: StorableChange): void {
  const subject = eventSubject(request);
  const details = {
    ...subject.details,
    title: request.title,
    requester: toActor(ctx.principal),
    owner_id: request.ownerId,
    created_at: request.createdAt.toISOString(),
    changes_hash: change.changesHash,
    description_hash: sha256(request.description ?? ""),
    paths: change.paths,
    required_approvals: request.requiredApprovals,
    number: request.number,
    revision: request.revision,
    replaces: request.replacesId,
    continuation: request.continuation,
    follow_live: request.followLive,
    via: request.via,
    promotion: request.promotion,
    apply_at: request.applyAt?.toISOString() ?? null,
    revert_at: request.revertAt?.toISOString() ?? null,
  };
  recordEvent(tx, ctx, { ...subject, name: "change_request.submitted", details });
}

/** Applies or schedules a new request if a policy approves it and none stands in its way. */
async function approveByPolicy(
  tx: AuditedTransaction,
  ctx: Context,
  app: LockedApp,
  request: RequestRecord,
  prepared: PreparedChange,
): Promise<RequestRecord | undefined> {
  const change: ProposedChange = { ...prepared, secrets: undefined, base: await versionText(tx, app) };
  const assessment = await assessRequest({ ...ctx, db: tx }, app, request, change);
  const { approvingPolicy } = assessment;
  if (approvingPolicy === undefined) return undefined;
  return applyRequest(tx, { ...ctx, actor: policyActor(approvingPolicy) }, app, { request, change, assessment });
}

/** The requester is the context's principal. Its actor differs when Gatebook submits for them. */
export async function submitRequest(
  ctx: Context,
  app: AppRecord,
  input: Body<"submitRequest">,
  { revising, via = "request", promotion, supplied }: Source = {},
): Promise<ChangeRequest> {
  const assertOpen = (current: AppRecord): void => {
    assertActive(current, ctx.now());
    assertBase(current, input.base_version);
  };
  assertOpen(app);
  const change = await prepareChange(ctx, app, input.content, { supplied });
  if (!change.changed)
    throw new Refusal("no_changes", "This is the same as the live config, so there is nothing to approve.");
  await checkTimes(ctx, app, change, input);

  return changeContent(ctx, app, async (tx, locked) => {
    assertOpen(locked);
    const judgement = await judgePolicies({ ...ctx, db: tx }, locked, change, {
      via,
      by: ctx.principal,
      goesLive: false,
    });
    refuseBlocked(stopping(judgement?.matches ?? [], via));
    const { text, changes, risks, contentHash, sections } = change;
    const contentId = randomUUID();
    await storeSecrets(tx, ctx.keyring, app.id, change.secrets);
    await tx.content.createMany({
      data: { id: contentId, appId: app.id, text, changes, risks: JSON.stringify(risks) },
    });
    const createdAt = ctx.now();
    const place = revising
      ? continueThread(await revising.close(tx, createdAt), revising.continuation)
      : await startThread(tx, ctx.tenantId);
    const request = await tx.changeRequest.create({
      data: {
        waitingSince: createdAt,
        ...place,
        contentId,
        contentHash,
        sections,
        tenantId: ctx.tenantId,
        appId: app.id,
        title: scrub(input.title),
        description: input.description ? scrub(input.description) : null,
        operation: change.operation,
        baseVersion: input.base_version,
        followLive: input.follow_live,
        applyAt: input.apply_at,
        revertAt: input.revert_at,
        via,
        promotion: promotion ?? undefined,
        requester: toActor(ctx.principal),
        requesterId: ctx.principal.id,
        ownerId: responsibleUserId(ctx.principal),
        requiredApprovals: locked.requiredApprovals,
        createdAt,
      },
      include: REQUEST_PARTS,
    });
    await recordStatus(tx, ctx, request, createdAt);
    recordSubmission(tx, ctx, request, change);
    const mayApproveItself = judgement?.set.policies.some(({ effect }) => effect === "auto_approve");
    const approved = mayApproveItself && (await approveByPolicy(tx, ctx, locked, request, change));
    if (approved) return requestView(ctx, approved);
    if (revising?.continuation !== "follow")
      await announce(tx, ctx, request, "request.submitted", "reviewers", revising ? "revised" : "submitted");
    return requestView(ctx, request);
  });
}
