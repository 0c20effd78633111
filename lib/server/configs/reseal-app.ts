import type { Answer } from "@/lib/contracts/endpoints";
import { MAX_PATHS_IN_EVENT, type EventDetails } from "@/lib/domain/audit-events";
import type { SealedText } from "@/lib/domain/document/tree";
import { describeProblem, invalidConfig } from "@/lib/domain/errors";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { SecretPaths } from "@/lib/domain/secrets/find-secrets";
import { recordEvent, type AuditedTransaction } from "@/lib/server/audit/transact";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import type { AppRecord } from "./app-record";
import { changeApp, type LockedApp } from "./change-app";
import { versionText } from "./stored-content";
import { resealedValues, storeSecrets, vaultKeys } from "./vault";

/** How one content's hashes changed. Verification follows these. */
type HashChange = EventDetails["app.resealed"]["contents"][number];
/** A version or a request, and the version that it was compared with. */
type Owner = { id: string; contentId: string; base: number; isVersion: boolean };
type Exposure = { paths: string[]; rules: SecretPaths };

const TIME_LIMIT_MS = 30 * 60_000;
const CONTENTS_PER_EVENT = 100;

/** Versions come first and in order, so that each content's base has been resealed before it. */
async function listOwners({ db }: Context, appId: string): Promise<Owner[]> {
  const versions = await db.version.findMany({
    where: { appId },
    select: { id: true, contentId: true, number: true },
    orderBy: { number: "asc" },
  });
  const requests = await db.changeRequest.findMany({
    where: { appId },
    select: { id: true, contentId: true, baseVersion: true },
  });
  return [
    ...versions.map(({ number, ...row }) => ({ ...row, base: number - 1, isVersion: true })),
    ...requests.map(({ baseVersion, ...row }) => ({ ...row, base: baseVersion, isVersion: false })),
  ];
}

/** Where the history has secrets in the clear, and the rules that seal those wherever they stand. */
async function findExposed(ctx: Context, app: LockedApp, owners: Owner[]): Promise<Exposure> {
  const earlier = await resealedValues(ctx, app.id);
  const secretPaths = { ...app.secretPaths, values: earlier };
  const [paths, values] = [new Set<string>(), new Set<string>()];
  for (const { contentId } of owners) {
    const { text } = await ctx.db.content.findUniqueOrThrow({ where: { id: contentId }, select: { text: true } });
    const found = await runTask(ctx, "survey", { format: app.format, text: text as SealedText, secretPaths });
    for (const path of found.paths) paths.add(path);
    for (const value of found.values) values.add(value);
  }
  return { paths: [...paths], rules: { ...secretPaths, values: [...values, ...earlier] } };
}

async function rewriteContents(
  ctx: Context,
  app: LockedApp,
  owners: Owner[],
  rules: SecretPaths,
): Promise<HashChange[]> {
  const { db, keyring } = ctx;
  const rewritten: HashChange[] = [];
  let markers = new Map<string, string>();
  await db.$executeRaw`SELECT set_config('gatebook.resealing', 'on', true)`;
  for (const { id, contentId, base, isVersion } of owners) {
    const old = await db.content.findUniqueOrThrow({ where: { id: contentId } });
    const result = await runTask(ctx, "resealContent", {
      format: app.format,
      text: old.text as SealedText,
      base: base === 0 ? undefined : await versionText(db, app, base),
      secretPaths: rules,
      keys: vaultKeys(keyring, app.id),
      markers,
    });
    markers = result.markers;
    const { text, changes, risks, secrets, contentHash, changesHash, summary } = result.change;
    if (text === old.text && changes === old.changes) continue;

    await storeSecrets(db, keyring, app.id, secrets);
    await db.content.updateMany({ where: { id: contentId }, data: { text, changes, risks: JSON.stringify(risks) } });
    if (isVersion) {
      const state = { contentHash };
      await db.versionState.upsert({ where: { versionId: id }, create: { versionId: id, ...state }, update: state });
      if (base + 1 === app.liveVersion) await db.app.update({ where: { id: app.id }, data: summary });
    }
    rewritten.push({
      id,
      from: { content_hash: sha256(old.text), changes_hash: sha256(old.changes) },
      to: { content_hash: contentHash, changes_hash: changesHash },
    });
  }
  await db.$executeRaw`UPDATE secrets SET is_resealed = true WHERE app_id = ${app.id}::uuid AND marker = ANY(${[...markers.values()]})`;
  return rewritten;
}

async function assertStillValid(ctx: Context, app: LockedApp): Promise<void> {
  if (!FORMATS[app.format].isCanonical) return;
  const [problem] = await runTask(ctx, "validate", { format: app.format, text: await versionText(ctx.db, app) });
  if (!problem) return;
  throw invalidConfig({
    message: `The live config would no longer be valid with that path sealed. ${describeProblem(problem)}`,
  });
}

/** Hand edits are kept as text too, and are dropped rather than resealed. */
async function dropHandEdits({ db }: Context, appId: string): Promise<void> {
  await db.drift.updateMany({
    where: { gateway: { appId }, text: { not: null } },
    data: { text: null, baseText: null, changes: "[]", problem: "The edit was dropped when the app was resealed." },
  });
}

function recordResealing(tx: AuditedTransaction, ctx: Context, app: LockedApp, rewritten: HashChange[]): void {
  for (let start = 0; start === 0 || start < rewritten.length; start += CONTENTS_PER_EVENT) {
    const contents = rewritten.slice(start, start + CONTENTS_PER_EVENT);
    recordEvent(tx, ctx, { name: "app.resealed", app, details: { contents } });
  }
}

/** The one way in which a stored content changes. */
export function resealApp(outer: Context, { id }: AppRecord): Promise<Answer<"resealApp">> {
  return changeApp(
    outer,
    { id },
    async (db, app) => {
      const ctx = { ...outer, db };
      const owners = await listOwners(ctx, id);
      const { paths, rules } = await findExposed(ctx, app, owners);
      const rewritten = paths.length > 0 ? await rewriteContents(ctx, app, owners, rules) : [];
      if (paths.length > 0) {
        await assertStillValid(ctx, app);
        await db.app.update({ where: { id }, data: { resealedAt: ctx.now() } });
        await dropHandEdits(ctx, id);
      }
      recordResealing(db, ctx, app, rewritten);
      const resealed = rewritten.filter(({ from, to }) => from.content_hash !== to.content_hash).length;
      return { resealed, paths: paths.slice(0, MAX_PATHS_IN_EVENT) };
    },
    { timeout: TIME_LIMIT_MS },
  );
}
