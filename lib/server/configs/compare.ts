import { subHours } from "date-fns";
import type { Diff } from "@/lib/contracts/configs";
import { fieldDiff, type FieldDiff } from "@/lib/domain/diff/field-diff";
import { findFindings } from "@/lib/domain/findings/find-findings";
import type { Finding } from "@/lib/domain/findings/finding";
import type { Format } from "@/lib/domain/formats/format";
import { FORMATS } from "@/lib/domain/formats/formats";
import { findRisks } from "@/lib/domain/risks/find-risks";
import { gravestFirst, TRAFFIC_CODES, TRAFFIC_DAYS, type Risk } from "@/lib/domain/risks/risk";
import { findRouteChanges, routeRisk } from "@/lib/domain/risks/route-changes";
import { visibleRisks } from "@/lib/domain/risks/visible-risks";
import type { SealedDocument, Secret } from "@/lib/domain/secrets/secret";
import type { Context, Services } from "@/lib/server/context";
import { callsSince, hasLogs, measureUsage } from "@/lib/server/logs/store/usage";
import type { AppRecord } from "./app-record";
import { numericMarkers } from "./vault";

/** A diff as it is stored. Its findings are left out: they follow from the texts, and a save need not wait for them. */
export type Comparison = FieldDiff & { risks: Risk[] };

export type Sides = { before: SealedDocument | undefined; after: SealedDocument };

type Subject = Pick<AppRecord, "id" | "format">;

/** What two texts alone tell. `newSecrets` are the values that the change seals, if it is being typed now. */
export function compare(
  { before, after }: Sides,
  format: Format,
  newSecrets?: ReadonlyMap<string, Secret>,
): Comparison {
  return { ...fieldDiff(before, after, format), risks: findRisks(before, after, format, newSecrets) };
}

/** The risks, with those that depend on the app's traffic judged by its last days. Most changes need no query for that. */
export async function withTraffic(
  { db, now }: Services,
  app: Subject,
  { before, after }: Sides,
  risks: Risk[],
): Promise<Risk[]> {
  const changes = findRouteChanges(before, after, FORMATS[app.format]);
  if (changes.length === 0) return risks;
  const since = subHours(now(), 24 * TRAFFIC_DAYS);
  const calls = (await hasLogs(db, app.id)) ? await callsSince(db, app.id, since) : undefined;
  const questions = changes.map(({ touches, limit }) => ({ calls: calls?.filter(touches) ?? [], limit }));
  const answers = calls?.length ? await measureUsage(db, app.id, since, questions) : [];
  const measured = changes.flatMap((change, index) => {
    const { requests = 0, callers = 0, peak = 0 } = answers.find(({ question }) => question === index) ?? {};
    return routeRisk(change, calls && { requests, callers, peak, days: TRAFFIC_DAYS }) ?? [];
  });
  return gravestFirst([...risks.filter(({ code }) => !TRAFFIC_CODES.includes(code)), ...measured]);
}

export async function storedFindings({ db }: Services, app: Subject, { before, after }: Sides): Promise<Finding[]> {
  return findFindings(before, after, FORMATS[app.format], await numericMarkers(db, app.id));
}

/** The diff of two stored contents, as this caller may see it today. */
export async function storedDiff(ctx: Context, app: Subject, sides: Sides, comparison?: Comparison): Promise<Diff> {
  const { risks, ...fields } = comparison ?? compare(sides, FORMATS[app.format]);
  return {
    ...fields,
    risks: visibleRisks(await withTraffic(ctx, app, sides, risks), ctx.principal),
    findings: await storedFindings(ctx, app, sides),
  };
}
