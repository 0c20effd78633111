import { subHours } from "date-fns";
import type { Diff } from "@/lib/contracts/configs";
import type { Change } from "@/lib/domain/diff/field-diff";
import type { SealedText } from "@/lib/domain/document/tree";
import type { Finding } from "@/lib/domain/findings/finding";
import { sortBySeverity, TRAFFIC_DAYS } from "@/lib/domain/risks/risk";
import { routeRisk } from "@/lib/domain/risks/route-changes";
import { visibleRisks } from "@/lib/domain/risks/visible-risks";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Acting, Context } from "@/lib/server/context";
import { callsSince, hasLogs, measureUsage } from "@/lib/server/request-logs/store/usage";
import type { AppRecord } from "./app-record";
import { policyViews, type Judgement } from "./judge-policies";
import type { DescribedChange } from "./tasks/describe-change";
import { numericMarkers } from "./vault";

type Subject = Pick<AppRecord, "id" | "format">;

/** The change, with the risks that depend on the app's traffic judged by its last days. Most changes need no query for that. */
export async function withTraffic<T extends DescribedChange>(
  ctx: Acting,
  { id, format }: Subject,
  before: SealedText | undefined,
  change: T,
): Promise<T> {
  if (!change.changesRoutes) return change;
  const since = subHours(ctx.now(), 24 * TRAFFIC_DAYS);
  const calls = (await hasLogs(ctx.db, id)) ? await callsSince(ctx.db, id, since) : undefined;
  const routeChanges = await runTask(ctx, "routeChanges", { format, before, after: change.text, calls: calls ?? [] });
  const answers = calls?.length ? await measureUsage(ctx.db, id, since, routeChanges) : [];
  const measured = routeChanges.flatMap((routeChange, index) => {
    const { requests = 0, callers = 0, peak = 0 } = answers.find(({ question }) => question === index) ?? {};
    return routeRisk(routeChange, calls && { requests, callers, peak, days: TRAFFIC_DAYS }) ?? [];
  });
  const asked = new Set(routeChanges.map(({ code, path }) => `${code} ${path}`));
  const others = change.risks.filter(({ code, path }) => !asked.has(`${code} ${path}`));
  return { ...change, risks: sortBySeverity([...others, ...measured]) };
}

/** Findings are not stored: they follow from the texts, and later releases find more. */
export async function storedFindings(
  ctx: Context,
  { id, format }: Subject,
  before: SealedText | undefined,
  after: SealedText,
): Promise<Finding[]> {
  return runTask(ctx, "findings", { format, before, after, numericMarkers: await numericMarkers(ctx.db, id) });
}

/** A change as this caller may see it. */
export function diffView(
  { principal }: Context,
  change: DescribedChange,
  findings: Finding[],
  judgement?: Judgement,
): Diff {
  const { changed, sections } = change;
  const changes = JSON.parse(change.changes) as Change[];
  return {
    changed,
    sections,
    changes,
    risks: visibleRisks(change.risks, principal),
    findings,
    policies: policyViews(judgement),
  };
}

export async function storedDiff(ctx: Context, app: Subject, before: SealedText, after: SealedText): Promise<Diff> {
  const change = await runTask(ctx, "compare", { format: app.format, before, after });
  return diffView(ctx, await withTraffic(ctx, app, before, change), await storedFindings(ctx, app, before, after));
}
