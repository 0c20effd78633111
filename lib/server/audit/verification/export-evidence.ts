import { createHash } from "node:crypto";
import type { Query } from "@/lib/contracts/endpoints";
import { can, refusalFor } from "@/lib/domain/access/permissions";
import { Refusal } from "@/lib/domain/errors";
import { signText } from "@/lib/proof/checkpoint";
import { inclusionRanges, leafHash } from "@/lib/proof/merkle";
import { sealLine, sealNote, type PackEntry, type PackHeader } from "@/lib/proof/pack-format";
import { auditLedger } from "@/lib/server/audit/append-event";
import { parseEvent, OLDEST_FIRST, readBatches, type EventRow } from "@/lib/server/audit/events/event-rows";
import { countSelection, selectEvents, type Selection } from "@/lib/server/audit/events/selection";
import { currentCheckpoint, signingKey } from "@/lib/server/audit/ledger/proofs";
import { readProofs } from "@/lib/server/audit/ledger/tree-store";
import { recordRead } from "@/lib/server/audit/record-read";
import { findApp } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { dateStamp, download } from "@/lib/server/http/download";
import { assertWholeTenant } from "./serve-verification";
import { loadRecords, type StoredRecord } from "./stored-records";

const BATCH = 500;

async function withTexts(
  { db }: Context,
  { facts, contentId, description }: StoredRecord,
): Promise<PackEntry["record"]> {
  const content = contentId ? await db.content.findUnique({ where: { id: contentId } }) : null;
  return {
    facts,
    texts: {
      ...(content && { content: content.text, changes: content.changes }),
      ...(description !== undefined && { description }),
    },
  };
}

async function* readEntries(
  ctx: Context,
  type: PackEntry["type"],
  selection: Selection,
  size: number,
): AsyncGenerator<PackEntry, void> {
  const { db, tenantId } = ctx;
  for await (const rows of readBatches(db, selection, OLDEST_FIRST, await countSelection(db, selection), BATCH)) {
    const isInsideRun = ({ sequence }: EventRow, index: number): boolean =>
      type === "event" && rows[index - 1]?.sequence === sequence - 1 && rows[index + 1]?.sequence === sequence + 1;
    const ranges = rows.map((row, index) => (isInsideRun(row, index) ? [] : inclusionRanges(row.sequence, size)));
    const proofs = await readProofs(db, auditLedger(tenantId), ranges);
    const findRecord = await loadRecords(db, rows.map(parseEvent));
    for (const [index, row] of rows.entries()) {
      const event = parseEvent(row);
      const record = findRecord(event);
      const proof = isInsideRun(row, index) ? undefined : proofs?.[index];
      yield {
        type,
        event,
        leaf: leafHash(row.canonical).toString("hex"),
        proof,
        record: record && (await withTexts(ctx, record)),
      };
    }
  }
}

export async function exportEvidence(
  ctx: Context,
  { app: name, from, to }: Query<"exportEvidence">,
): Promise<Response> {
  if (!can(ctx.principal, "history.read")) throw new Refusal("forbidden", refusalFor(ctx.principal, "history.read"));
  const app = name === undefined ? undefined : await findApp(ctx, name);
  if (!app) assertWholeTenant(ctx);
  const period = { from: from?.toISOString() ?? null, to: to?.toISOString() ?? null };
  await recordRead(ctx, {
    name: "evidence.exported",
    target: { id: "audit", name: "Evidence pack" },
    app,
    details: period,
  });

  const checkpoint = await currentCheckpoint(ctx, auditLedger(ctx.tenantId));
  const { size } = checkpoint;
  const resealings = { ...(await selectEvents(ctx, { app: name, event_name: "app.resealed" })), last: size };
  const inPeriod = await selectEvents(ctx, { app: name, start_date: from, end_date: to });
  // The events just before and after a period are what proves that none within it is missing.
  const margin = app ? 0 : 1;
  const events = {
    ...inPeriod,
    first: Math.max(1, Math.min(size, inPeriod.first - margin)),
    last: Math.min(size, inPeriod.last + margin),
  };

  async function* lines(): AsyncGenerator<string, void> {
    const digest = createHash("sha256");
    function toLine(value: PackHeader | PackEntry): string {
      const line = `${JSON.stringify(value)}\n`;
      digest.update(line);
      return line;
    }
    yield toLine({ type: "gatebook-evidence", format: 1, app: name ?? null, ...period, checkpoint });
    for await (const entry of readEntries(ctx, "resealing", resealings, size)) yield toLine(entry);
    for await (const entry of readEntries(ctx, "event", events, size)) yield toLine(entry);
    const hex = digest.digest("hex");
    yield sealLine(hex, signText(signingKey(ctx), sealNote(hex)));
  }
  const headers = { "x-total-count": String(await countSelection(ctx.db, events)) };
  return download(lines(), {
    type: "application/x-ndjson",
    fileName: `evidence-${name ?? "all-apps"}-${dateStamp(ctx.now())}.jsonl`,
    headers,
  });
}
