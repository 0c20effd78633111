import type { resealApp as contract } from "@/lib/contracts/apps";
import type { ResponseOf } from "@/lib/contracts/endpoint";
import { MOST_PATHS_IN_EVENT, type EventDetails } from "@/lib/domain/audit-events";
import { describeProblem, invalidConfig } from "@/lib/domain/errors";
import { FORMATS } from "@/lib/domain/formats/formats";
import { summaryOf } from "@/lib/domain/formats/summary";
import { shapeProblems } from "@/lib/domain/formats/validate";
import { Resealer } from "@/lib/domain/secrets/resealer";
import { appendEvents } from "@/lib/server/audit/append-event";
import type { Context } from "@/lib/server/context";
import { sha256 } from "@/lib/server/crypto/primitives";
import type { Transaction } from "@/lib/server/db/database";
import { lockApp, type AppRecord, type LockedApp } from "./app-record";
import { compare } from "./compare";
import { storedDocument, versionDocument } from "./stored-content";
import { resealedValues, storeSecrets } from "./vault";

type Step = EventDetails["app.resealed"]["contents"][number];
type Stored = { id: string; contentId: string; base: number; isVersion: boolean };

const TIME_LIMIT_MS = 30 * 60_000;
const STEPS_PER_EVENT = 100;

/** Versions come first and in order, so that each content's base has been resealed before it. */
async function storedContents(tx: Transaction, appId: string): Promise<Stored[]> {
  const versions = await tx.version.findMany({
    where: { appId },
    select: { id: true, contentId: true, number: true },
    orderBy: { number: "asc" },
  });
  const requests = await tx.changeRequest.findMany({
    where: { appId },
    select: { id: true, contentId: true, baseVersion: true },
  });
  return [
    ...versions.map(({ number, ...row }) => ({ ...row, base: number - 1, isVersion: true })),
    ...requests.map(({ baseVersion, ...row }) => ({ ...row, base: baseVersion, isVersion: false })),
  ];
}

function hashesOf({ text, changes }: { text: string; changes: string }): {
  content_hash: string;
  changes_hash: string;
} {
  return { content_hash: sha256(text), changes_hash: sha256(changes) };
}

async function resealOne(
  tx: Transaction,
  ctx: Context,
  app: LockedApp,
  resealer: Resealer,
  { id, contentId, base, isVersion }: Stored,
): Promise<Step | undefined> {
  const before = await tx.content.findUniqueOrThrow({ where: { id: contentId } });
  const sealed = resealer.reseal(storedDocument(app.format, before.text));
  const baseDocument = base === 0 ? undefined : await versionDocument(tx, app, base);
  const { changes, risks } = compare({ before: baseDocument, after: sealed.document }, FORMATS[app.format]);
  const after = { text: sealed.document.text, changes: JSON.stringify(changes) };
  if (after.text === before.text && after.changes === before.changes) return undefined;

  const [from, to] = [hashesOf(before), hashesOf(after)];
  await storeSecrets(tx, ctx.keyring, app.id, sealed);
  await tx.secret.updateMany({
    where: { appId: app.id, marker: { in: [...sealed.newSecrets.keys()] } },
    data: { isResealed: true },
  });
  await tx.content.update({
    where: { id: contentId },
    data: { ...after, risks: JSON.stringify(risks) },
    select: { id: true },
  });
  const state = { contentHash: to.content_hash };
  if (isVersion)
    await tx.versionState.upsert({ where: { versionId: id }, create: { versionId: id, ...state }, update: state });
  return { id, from, to };
}

/** The one way in which a stored content changes. Its events give the old and new hashes, which verification follows. */
export function resealApp(ctx: Context, { id }: AppRecord): Promise<ResponseOf<typeof contract>> {
  async function reseal(tx: Transaction): Promise<ResponseOf<typeof contract>> {
    const app = await lockApp(tx, id);
    const format = FORMATS[app.format];
    const resealer = new Resealer(format, { ...app.secretPaths, values: await resealedValues({ ...ctx, db: tx }, id) });
    const contents = await storedContents(tx, id);
    for (const { contentId } of contents)
      resealer.survey(
        storedDocument(app.format, (await tx.content.findUniqueOrThrow({ where: { id: contentId } })).text),
      );

    const steps: Step[] = [];
    if (resealer.paths.size > 0) {
      await tx.$executeRaw`SELECT set_config('gatebook.resealing', 'on', true)`;
      for (const content of contents) steps.push(...[(await resealOne(tx, ctx, app, resealer, content)) ?? []].flat());
      const live = await versionDocument(tx, app);
      const [problem] = format.isCanonical ? shapeProblems(live, format) : [];
      if (problem)
        throw invalidConfig({
          message: `The live config would no longer be valid with that path sealed. ${describeProblem(problem)}`,
        });
      await tx.app.update({ where: { id }, data: { resealedAt: ctx.now(), ...summaryOf(live, format) } });
      const dropped = {
        text: null,
        baseText: null,
        changes: "[]",
        problem: "The edit was dropped when the app was resealed.",
      };
      await tx.drift.updateMany({ where: { gateway: { appId: id }, text: { not: null } }, data: dropped });
    }
    const parts = Array.from({ length: Math.max(1, Math.ceil(steps.length / STEPS_PER_EVENT)) }, (_, part) =>
      steps.slice(part * STEPS_PER_EVENT, (part + 1) * STEPS_PER_EVENT),
    );
    await appendEvents(
      tx,
      parts.map((part) => ({
        acting: ctx,
        event: { name: "app.resealed", target: app, app, details: { contents: part } },
      })),
    );
    const resealed = steps.filter(({ from, to }) => from.content_hash !== to.content_hash).length;
    return { resealed, paths: [...resealer.paths].slice(0, MOST_PATHS_IN_EVENT) };
  }
  return ctx.db.$transaction(reseal, { timeout: TIME_LIMIT_MS });
}
