import { randomUUID } from "node:crypto";
import type { Version } from "@/lib/contracts/configs";
import type { Actor } from "@/lib/domain/access/principal";
import { MAX_PATHS_IN_EVENT } from "@/lib/domain/audit-events";
import { invalidConfig } from "@/lib/domain/errors";
import type { Operation } from "@/lib/domain/formats/operation";
import { assertActive } from "@/lib/domain/lifecycle";
import { riskCodes } from "@/lib/domain/risks/risk";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import type { NewEvent } from "@/lib/server/audit/append-event";
import { recordEvent, type AuditedTransaction } from "@/lib/server/audit/transact";
import type { Acting } from "@/lib/server/context";
import { assertBase } from "./app-record";
import type { LockedApp } from "./change-app";
import { enforcePolicies, type Way } from "./enforce-policies";
import { insertVersions, type VersionRow } from "./insert-versions";
import { registryProblems } from "./registry";
import { announceTakenBack } from "./reversals";
import type { StorableChange } from "./tasks/prepare";
import { storeSecrets } from "./vault";

export type NewVersion = {
  change: StorableChange;
  baseVersion: number;
  message?: string | null;
  restoredVersion?: number;
  undoneVersion?: number;
  way: Way;
  request?: { id: string; requester: Actor; approver: Actor; approverIds: string[] };
};

function operationFor({ change, baseVersion, restoredVersion, undoneVersion }: NewVersion): Operation {
  if (undoneVersion) return "undo";
  if (baseVersion === 0) return "create";
  return restoredVersion === undefined ? change.operation : "rollback";
}

function eventFor(app: LockedApp, version: Version, { change, request }: NewVersion): NewEvent {
  const { id, number, operation, content_hash, message, change_count, restored_version, change_request_id } = version;
  const sections = version.sections.slice(0, MAX_PATHS_IN_EVENT);
  const who = { actor: version.actor, requested_by: version.requested_by, created_at: version.created_at };
  const what = {
    operation,
    content_hash,
    changes_hash: change.changesHash,
    message,
    sections,
    paths: change.paths,
    change_count,
    risk_codes: riskCodes(change.risks),
  };
  const links = { restored_version, undone_version: version.undone_version ?? undefined, change_request_id };
  const ruling = {
    approver_ids: request?.approverIds.toSorted(),
    policies: version.policies ?? undefined,
    override_reason: version.override_reason ?? undefined,
  };
  const details = { version: number, version_id: id, ...who, ...what, ...links, ...ruling };
  if (operation === "create")
    return { name: "config.created", target: app, app, details: { ...details, format: app.format } };
  return { name: operation === "rollback" ? "config.rolled_back" : "config.updated", target: app, app, details };
}

/** Checks a new version, stores its secrets and records its event. It refuses before it writes anything. */
export async function stageVersion(
  tx: AuditedTransaction,
  acting: Acting,
  app: LockedApp,
  input: NewVersion,
): Promise<VersionRow> {
  const { change, request, restoredVersion } = input;
  const createdAt = acting.now();
  assertActive(app, createdAt);
  assertBase(app, input.baseVersion);
  const problems = await registryProblems(tx, acting, app, change);
  if (problems.length > 0) throw invalidConfig(...problems);
  const ruling = await enforcePolicies(tx, acting, app, change, input.way);

  const number = app.liveVersion + 1;
  const operation = operationFor(input);
  const message = input.message ? scrub(input.message) : null;
  const version: Version = {
    id: randomUUID(),
    number,
    operation,
    actor: request?.approver ?? acting.actor,
    requested_by: request?.requester ?? null,
    created_at: createdAt.toISOString(),
    message,
    status: "active",
    content_hash: change.contentHash,
    sections: change.sections,
    change_count: change.changeCount,
    restored_version: restoredVersion ?? null,
    undone_version: input.undoneVersion ?? null,
    change_request_id: request?.id ?? null,
    ...ruling,
  };
  await storeSecrets(tx, acting.keyring, app.id, change.secrets);
  recordEvent(tx, acting, eventFor(app, version, input));
  return { app, version, change };
}

/** The one write path: imports, edits, approvals, undos and rollbacks all end here, or in these two steps for a batch. */
export async function appendVersion(
  tx: AuditedTransaction,
  acting: Acting,
  app: LockedApp,
  input: NewVersion,
): Promise<Version> {
  const row = await stageVersion(tx, acting, app, input);
  await insertVersions(tx, [row]);
  if (input.restoredVersion ?? input.undoneVersion) await announceTakenBack(tx, acting, app, row.version.number);
  return row.version;
}
