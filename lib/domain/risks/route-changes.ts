import { remembered } from "@/lib/domain/collections";
import type { Field } from "@/lib/domain/document/field";
import { PathWriter } from "@/lib/domain/document/paths";
import type { Document } from "@/lib/domain/document/tree";
import { quote } from "@/lib/domain/findings/finding";
import { pairConfigs } from "@/lib/domain/nested/gateway-configs";
import { Routing, type Call, type RateLimit } from "@/lib/domain/routing/routing";
import { MAX_RISKS, type Risk, type Traffic } from "./risk";
import type { RiskFormat } from "./rules";

/** A change to what the gateway serves. Whom it breaks is for the request logs to say. */
export type RouteChange = Pick<Risk, "path" | "message"> & {
  code: "model_removed" | "model_replaced" | "limit_below_traffic";
  limit?: Pick<RateLimit, "unit" | "amount" | "minutes">;
  /** Those of the given calls that it touches. */
  calls: Call[];
};

/** `peak` is the most requests or tokens that one period of a limit has held. */
export type Measured = Traffic & { peak: number };

type Found = Omit<RouteChange, "calls"> & { touches: (call: Call) => boolean };

const MAX_MODELS_NAMED = 3;

/** One change's result is the next one's starting point. */
const routingIn = remembered((config: Field, format: RiskFormat) => format.routing?.(config) ?? new Routing());

const withoutProvider = (model: string): string => model.slice(model.indexOf("/") + 1);

/** A model is the same whether or not its provider is spelled out. */
function shareAModel(old: string[], next: string[]): boolean {
  const [whole, bare] = [new Set(old), new Set(old.map(withoutProvider))];
  return next.some((model) => whole.has(model) || bare.has(model) || whole.has(withoutProvider(model)));
}

function listed(models: string[]): string {
  const distinct = [...new Set(models)];
  return (
    distinct.slice(0, MAX_MODELS_NAMED).map(quote).join(", ") + (distinct.length > MAX_MODELS_NAMED ? " and more" : "")
  );
}

function compareRoutes(old: Routing, next: Routing, paths: PathWriter): Found[] {
  const changes: Found[] = [];
  // A new name takes its calls from the wildcard that covered it.
  const splitFromWildcard = [...next.routes].flatMap(([name, { at }]) => {
    const targets = old.routes.has(name) ? undefined : old.targetsFor({ model: name, provider: "" });
    return targets ? [[name, { targets, at }] as const] : [];
  });
  for (const [name, { targets, at }] of [...old.routes, ...splitFromWildcard]) {
    const provider = targets.find((target) => withoutProvider(target) === name)?.split("/", 1)[0] ?? "";
    const now = next.targetsFor({ model: name, provider });
    const wasServed = (call: Call): boolean => (old.routes.has(name) ? old : next).routeFor(call) === name;
    if (!now?.length && (targets.length > 0 || !now)) {
      const touches = (call: Call): boolean => wasServed(call) && !next.targetsFor(call)?.length;
      changes.push({ code: "model_removed", path: paths.pathOf(at), message: `Removes ${quote(name)}`, touches });
    } else if (now && targets.length > 0 && !shareAModel(targets, now)) {
      const message = `Puts ${listed(now)} in place of ${listed(targets)} behind ${quote(name)}`;
      const path = paths.pathOf(next.routes.get(name)?.at ?? at);
      changes.push({ code: "model_replaced", path, message, touches: wasServed });
    }
  }
  const earlier = new Map(old.limits.map((limit) => [limit.id, limit.amount / limit.minutes]));
  const tightened = next.limits.filter(({ id, amount, minutes }) => amount / minutes < (earlier.get(id) ?? Infinity));
  for (const limit of tightened) {
    const period = limit.minutes === 1 ? "a minute" : `in ${limit.minutes} minutes`;
    changes.push({
      code: "limit_below_traffic",
      path: paths.pathOf(limit.at),
      message: `Limits ${limit.subject} to ${limit.amount.toLocaleString("en")} ${limit.unit} ${period}`,
      limit: { unit: limit.unit, amount: limit.amount, minutes: limit.minutes },
      touches: (call) => limit.covers(call, next.routeFor(call)),
    });
  }
  return changes;
}

/** Each one is a question to the logs. */
const MAX_MEASURED = 5 * MAX_RISKS;

export function findRouteChanges(
  before: Document | undefined,
  after: Document,
  format: RiskFormat,
  calls?: Call[],
): RouteChange[] {
  if (!before) return [];
  const paths = new PathWriter(format.identify);
  return pairConfigs(before, after, format)
    .flatMap(({ before: old, after: next, format: gateway }) =>
      old ? compareRoutes(routingIn(old, gateway), next ? routingIn(next, gateway) : new Routing(), paths) : [],
    )
    .slice(0, calls && MAX_MEASURED)
    .map(({ touches, ...change }) => ({ ...change, calls: calls?.filter(touches) ?? [] }));
}

/** The risk in a change, if it has one. Nothing is measured for an app that has no logs. */
export function routeRisk({ code, path, message }: RouteChange, measured?: Measured): Risk | undefined {
  if (!measured) return code === "limit_below_traffic" ? undefined : { code, severity: "medium", path, message };
  const { peak, ...traffic } = measured;
  if (code === "limit_below_traffic") {
    const sentence = `${message}, but it reached ${peak.toLocaleString("en")} in the last ${traffic.days} days`;
    return traffic.requests > 0 ? { code, severity: "medium", path, message: sentence, traffic } : undefined;
  }
  const severity = traffic.requests === 0 ? "low" : code === "model_removed" ? "high" : "medium";
  return { code, severity, path, message, traffic };
}
