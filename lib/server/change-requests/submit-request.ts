import { randomUUID } from "node:crypto";
import type { ChangeRequest } from "@/lib/contracts/change-requests";
import type { Body } from "@/lib/contracts/endpoints";
import { responsibleUserId } from "@/lib/domain/access/principal";
import { Refusal } from "@/lib/domain/errors";
import { assertActive } from "@/lib/domain/lifecycle";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { recordEvent, type AuditedTransaction } from "@/lib/server/audit/transact";
import { assertBase, type AppRecord } from "@/lib/server/configs/app-record";
import { changeContent } from "@/lib/server/configs/change-app";
import { prepareChange } from "@/lib/server/configs/prepare-change";
import { storeSecrets } from "@/lib/server/configs/vault";
import type { Context } from "@/lib/server/context";
import { notify } from "@/lib/server/notifications/notify";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import { REQUEST_PARTS, requestView } from "./request-record";
import { eventSubject, recordStatus } from "./transition";

export async function submitRequest(
  ctx: Context,
  app: AppRecord,
  input: Body<"submitRequest">,
  original?: { id: string; close: (tx: AuditedTransaction) => Promise<void> },
): Promise<ChangeRequest> {
  const assertOpen = (current: AppRecord): void => {
    assertActive(current, ctx.now());
    assertBase(current, input.base_version);
  };
  assertOpen(app);
  const change = await prepareChange(ctx, app, input.content);
  if (!change.changed)
    throw new Refusal("no_changes", "This is the same as the live config, so there is nothing to approve.");

  return changeContent(ctx, app, async (tx, locked) => {
    assertOpen(locked);
    await original?.close(tx);
    const { text, changes, risks, contentHash, sections } = change;
    const contentId = randomUUID();
    await storeSecrets(tx, ctx.keyring, app.id, change.secrets);
    await tx.content.createMany({
      data: { id: contentId, appId: app.id, text, changes, risks: JSON.stringify(risks) },
    });
    const request = await tx.changeRequest.create({
      data: {
        resubmittedFrom: original?.id,
        contentId,
        contentHash,
        sections,
        tenantId: ctx.tenantId,
        appId: app.id,
        title: scrub(input.title),
        description: input.description ? scrub(input.description) : null,
        operation: change.operation,
        baseVersion: input.base_version,
        requester: ctx.actor,
        requesterId: ctx.actor.id,
        ownerId: responsibleUserId(ctx.principal),
        requiredApprovals: locked.requiredApprovals,
        createdAt: ctx.now(),
      },
      include: REQUEST_PARTS,
    });
    await recordStatus(tx, ctx, request, request.createdAt);
    await notify(tx, ctx, {
      topic: "request.submitted",
      app: locked,
      to: "reviewers",
      action: `asks to change ${locked.name}: ${request.title}`,
      path: `/requests/${request.id}`,
    });
    const subject = eventSubject(request);
    const details = {
      ...subject.details,
      title: request.title,
      requester: ctx.actor,
      owner_id: request.ownerId,
      created_at: request.createdAt.toISOString(),
      changes_hash: change.changesHash,
      description_hash: sha256(request.description ?? ""),
      paths: change.paths,
      required_approvals: request.requiredApprovals,
    };
    recordEvent(tx, ctx, { ...subject, name: "change_request.submitted", details });
    return requestView(ctx, request);
  });
}
