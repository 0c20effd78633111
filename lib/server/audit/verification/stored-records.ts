import type { AuditEvent } from "@/lib/contracts/events";
import { MAX_PATHS_IN_EVENT } from "@/lib/domain/audit-events";
import { parseDetails, AUDITED_RECORDS, type Details, type Observed } from "@/lib/proof/records";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import { isUuid, type Transaction } from "@/lib/server/platform/db/database";
import type { Approval, ChangeRequest, Comment, Version } from "@/lib/server/platform/db/generated/client";

export type StoredRecord = Observed & { contentId?: string; description?: string };

function versionFacts(row: Version & { request: { approvals: Pick<Approval, "approverId">[] } | null }): Details {
  return {
    app_id: row.appId,
    version: row.number,
    version_id: row.id,
    operation: row.operation,
    actor: row.actor,
    requested_by: row.requestedBy,
    created_at: row.createdAt.toISOString(),
    message: row.message,
    sections: row.sections.slice(0, MAX_PATHS_IN_EVENT),
    change_count: row.changeCount,
    content_hash: row.contentHash,
    restored_version: row.restoredVersion,
    undone_version: row.undoneVersion,
    change_request_id: row.changeRequestId,
    approver_ids: row.request?.approvals.map(({ approverId }) => approverId).sort(),
    policies: row.policies,
    override_reason: row.overrideReason,
  };
}

function requestFacts(row: ChangeRequest): Details {
  return {
    app_id: row.appId,
    title: row.title,
    requester: row.requester,
    owner_id: row.ownerId,
    created_at: row.createdAt.toISOString(),
    base_version: row.baseVersion,
    required_approvals: row.requiredApprovals,
    content_hash: row.contentHash,
    number: row.number,
    revision: row.revision,
    replaces: row.replacesId,
    continuation: row.continuation,
    follow_live: row.followLive,
    via: row.via,
    promotion: row.promotion,
    apply_at: row.applyAt?.toISOString() ?? null,
    revert_at: row.revertAt?.toISOString() ?? null,
  };
}

function approvalFacts({ actor, comment, createdAt }: Approval): Details {
  return { actor, comment, created_at: createdAt.toISOString() };
}

function findComment(comments: Comment[], event: AuditEvent): StoredRecord | undefined {
  const wanted = {
    id: parseDetails(event).comment_id,
    kind: event.eventName.endsWith("commented") ? "comment" : "changes_requested",
  };
  const row = comments.find(({ id, kind }) => id === wanted.id && kind === wanted.kind);
  return (
    row && {
      facts: { actor: row.actor, text: row.text, path: row.path, created_at: row.createdAt.toISOString() },
      hashes: {},
    }
  );
}

/** Postgres hashes the texts, so that a batch of large configs never has to be in memory. */
async function contentHashes(db: Transaction, ids: string[]): Promise<Map<string, Record<string, string>>> {
  const rows = await db.$queryRaw<{ id: string; content: string; changes: string }[]>`
    SELECT id, encode(sha256(convert_to(text, 'UTF8')), 'hex') AS content, encode(sha256(convert_to(changes, 'UTF8')), 'hex') AS changes
    FROM contents WHERE id = ANY(${ids}::uuid[])`;
  return new Map(rows.map(({ id, ...hashes }) => [id, hashes]));
}

/** Loads the rows that these events vouch for, and returns the function that finds each event's. */
export async function loadRecords(
  db: Transaction,
  events: AuditEvent[],
): Promise<(event: AuditEvent) => StoredRecord | undefined> {
  const vouching = events.filter(({ eventName }) => AUDITED_RECORDS[eventName]);
  if (vouching.length === 0) return () => undefined;
  const recordId = (event: AuditEvent): string =>
    AUDITED_RECORDS[event.eventName]?.noun === "version" ? String(parseDetails(event).version_id) : event.target.id;
  const where = { id: { in: vouching.map(recordId).filter(isUuid) } };
  const versions = new Map(
    (
      await db.version.findMany({
        where,
        include: { state: true, request: { select: { approvals: { select: { approverId: true } } } } },
      })
    ).map((row) => [row.id, row]),
  );
  const requests = new Map(
    (
      await db.changeRequest.findMany({
        where,
        include: { approvals: true, comments: true, app: { select: { name: true } } },
      })
    ).map((row) => [row.id, row]),
  );
  const hashes = await contentHashes(
    db,
    [...versions.values(), ...requests.values()].map(({ contentId }) => contentId),
  );

  return (event) => {
    const noun = AUDITED_RECORDS[event.eventName]?.noun;
    const [version, request] = noun ? [versions.get(recordId(event)), requests.get(recordId(event))] : [];
    if (noun === "version" && version) {
      const actual = hashes.get(version.contentId) ?? {};
      // The hash that the API shows after a resealing has to be true as well.
      const shown = version.state?.contentHash ?? actual.content;
      return {
        facts: versionFacts(version),
        hashes: shown === actual.content ? actual : {},
        contentId: version.contentId,
      };
    }
    if (!request) return undefined;
    const { contentId, status, reason, appliedVersion } = request;
    if (noun === "decision") return { facts: { status, reason, applied_version: appliedVersion }, hashes: {} };
    if (noun === "revert") {
      const facts = { reverted_version: request.revertedVersion, problem: request.revertProblem };
      return request.isRevertSettled ? { facts, hashes: {} } : undefined;
    }
    if (noun === "comment") return findComment(request.comments, event);
    if (noun === "request") {
      const description = request.description ?? "";
      return {
        facts: requestFacts(request),
        hashes: { ...hashes.get(contentId), description: sha256(description) },
        contentId,
        description,
      };
    }
    const approval = request.approvals.find(({ approverId }) => approverId === event.initiator.id);
    // It is no part of the event, and only lets a failure name the version.
    const made = appliedVersion ? { version_made: `version ${appliedVersion} of ${request.app.name}` } : {};
    return { facts: { ...(approval && approvalFacts(approval)), ...made }, hashes: {} };
  };
}
