import type { Answer, Body } from "@/lib/contracts/endpoints";
import type { Actor } from "@/lib/domain/access/principal";
import { compileExpression, QUICK_BUDGET } from "@/lib/domain/policies/expression";
import { applies, type Circumstances } from "@/lib/domain/policies/judge";
import type { Via } from "@/lib/domain/policies/policy";
import { parseRisks } from "@/lib/domain/risks/risk";
import { appRecord } from "@/lib/server/configs/app-record";
import { describeProposer, evaluateRules } from "@/lib/server/configs/judge-policies";
import { versionText } from "@/lib/server/configs/stored-content";
import type { Context } from "@/lib/server/context";

const MAX_VERSIONS = 500;
/** Large configs, or an expression that is slow for each, end the trial early. `checked` then says how far it got. */
const TIME_LIMIT_MS = 10_000;

/** Judges the newest versions as they were made: at their own time, but with today's roles, groups and environments. */
export async function tryPolicy(ctx: Context, input: Body<"tryPolicy">): Promise<Answer<"tryPolicy">> {
  const { db, tenantId } = ctx;
  const rule = { when: compileExpression(input.when), effect: input.effect };
  const newest = await db.activity.findMany({
    where: { tenantId, stream: "config", version: { gt: 1 } },
    select: { app: true, version: true },
    orderBy: [{ createdAt: "desc" }, { serial: "desc" }],
    take: MAX_VERSIONS,
  });
  const proposers = new Map<string, Circumstances["actor"]>();
  const trial: Answer<"tryPolicy"> = { checked: 0, matches: [], failures: [] };
  const deadline = performance.now() + TIME_LIMIT_MS;
  for (const entry of newest) {
    if (performance.now() > deadline) break;
    const app = appRecord(entry.app);
    const { number, operation, actor, requestedBy, createdAt, content, request } = await db.version.findUniqueOrThrow({
      where: { appId_number: { appId: app.id, number: entry.version ?? 0 } },
      include: { content: { select: { risks: true } }, request: { select: { via: true } } },
    });
    const by = (requestedBy ?? actor) as Actor;
    // No policy holds back a scheduled revert.
    if (by.type === "schedule") continue;
    const proposer = proposers.get(by.id) ?? (await describeProposer(ctx, by, true));
    proposers.set(by.id, proposer);
    const circumstances = {
      app: { name: app.name, format: app.format, environment: app.environment },
      actor: proposer,
      via: (request?.via ?? (operation === "rollback" || operation === "undo" ? operation : "edit")) as Via,
      now: createdAt,
      goesLive: true,
    };
    const change = {
      base: await versionText(db, app, number - 1),
      text: await versionText(db, app, number),
      risks: parseRisks(content.risks),
    };
    const [evaluation] = await evaluateRules(ctx, app, change, { rules: [rule], circumstances, budget: QUICK_BUDGET });
    const found = { app: app.name, version: number };
    trial.checked += 1;
    if (evaluation && applies(rule, evaluation)) trial.matches.push(found);
    if (evaluation?.failure) trial.failures.push({ ...found, message: evaluation.failure });
  }
  return trial;
}
