import type { Diff } from "@/lib/contracts/configs";
import { can } from "@/lib/domain/access/permissions";
import type { Principal } from "@/lib/domain/access/principal";
import { parse } from "@/lib/domain/document/parse";
import { normaliseText } from "@/lib/domain/document/text";
import type { Document } from "@/lib/domain/document/tree";
import { FORMATS } from "@/lib/domain/formats/formats";
import { visibleRisks } from "@/lib/domain/risks/visible-risks";
import { seal, type Sealed } from "@/lib/domain/secrets/seal";
import { markerIds, type SealedDocument } from "@/lib/domain/secrets/secret";
import type { Context } from "@/lib/server/context";
import { direct } from "@/lib/server/db/direct";
import type { AppRecord } from "./app-record";
import { compare, withTraffic, type Comparison } from "./compare";
import { registeredCategories } from "./registry";
import { remember } from "./stored-content";
import { knownMarkers, numericMarkers, recogniser, resealedValues } from "./vault";

/** A content that is sealed, valid and compared with its base: all the slow work, done before any lock is taken. */
export type PreparedChange = Sealed & { diff: Comparison };

type Subject = Pick<AppRecord, "id" | "format" | "secretPaths"> & { resealedAt?: Date | null };

/** Whoever can edit directly or fetch the secrets learns nothing from seeing that a typed one is the live one. */
function mayConfirmSecrets(principal: Principal): boolean {
  return can(principal, "config.edit") || can(principal, "config.deliver");
}

export async function prepareDocument(
  ctx: Context,
  app: Subject,
  document: Document,
  { live, source }: { live?: SealedDocument; source: "caller" | "history" },
): Promise<PreparedChange> {
  const format = FORMATS[app.format];
  const liveIds = new Set(live && markerIds(live));
  const known = await knownMarkers(direct(ctx.db), app.id, [...new Set([...liveIds, ...markerIds(document)])]);
  const liveMarkers = known.filter(({ marker }) => liveIds.has(marker));

  const mayConfirm = mayConfirmSecrets(ctx.principal);
  const values = app.resealedAt && mayConfirm ? await resealedValues(ctx, app.id) : [];

  const storedPlaces = new Map(known.map(({ marker, places }) => [marker, places]));
  const sealed = seal(document, {
    format,
    live,
    secretPaths: { ...app.secretPaths, values },
    registry: await registeredCategories(ctx.db, ctx.tenantId, document, format),
    markerPlaces: storedPlaces,
    isStored: source === "history",
    recognise: mayConfirm ? recogniser(ctx.keyring, app.id, liveMarkers) : undefined,
  });
  remember(app.format, sealed.document);
  // A stored place is never taken away, so a marker that stands only at such places leaves nothing to store.
  const places = new Map(
    [...sealed.places].filter(([id, own]) => own.some((place) => !storedPlaces.get(id)?.includes(place))),
  );
  const sides = { before: live, after: sealed.document };
  const diff = compare(sides, format, sealed.newSecrets);
  return { ...sealed, places, diff: { ...diff, risks: await withTraffic(ctx, app, sides, diff.risks) } };
}

/** The only way from a caller's text to something that can be stored. */
export function prepareChange(
  ctx: Context,
  app: Subject,
  content: string,
  live?: SealedDocument,
): Promise<PreparedChange> {
  return prepareDocument(ctx, app, parse(normaliseText(content), FORMATS[app.format].syntax), {
    live,
    source: "caller",
  });
}

/** The diff of a change that has not been stored, as this caller may see it. */
export async function previewDiff(ctx: Context, app: Subject, { diff, findings }: PreparedChange): Promise<Diff> {
  const risks = visibleRisks(diff.risks, ctx.principal);
  return { ...diff, risks, findings: findings(await numericMarkers(ctx.db, app.id)) };
}
