import type { Field } from "@/lib/domain/document/field";
import { Routing } from "./routing";

/** A target that overrides no model passes on the caller's. */
function modelsBehind(target: Field, inherited: string): string[] {
  const model = target.get("override_params", "model")?.text ?? inherited;
  const inner = target.list("targets");
  if (inner.length > 0) return inner.flatMap((one) => modelsBehind(one, model));
  return [[target.get("provider")?.text, model].filter(Boolean).join("/")];
}

/** A Portkey config names models only where it routes by them. */
export function portkeyRouting(config: Field): Routing {
  const routing = new Routing();
  const strategy = config.get("strategy");
  if (strategy?.get("mode")?.text !== "conditional") return routing;
  const models = new Map(config.list("targets").map((target) => [target.get("name")?.text, modelsBehind(target, "*")]));
  function add(name: string | undefined, at: Field, target: Field | undefined): void {
    const targets = target && models.get(target.text);
    if (!targets || name === undefined || routing.routes.has(name)) return;
    routing.add(
      name,
      at,
      targets.map((model) => model.replace("*", () => name)),
    );
  }
  for (const condition of strategy.list("conditions")) {
    const test = condition.get("query", "params.model");
    for (const name of [test, test?.get("$eq"), ...(test?.list("$in") ?? [])])
      add(name?.text, condition, condition.get("then"));
  }
  add("*", strategy.get("default") ?? strategy, strategy.get("default"));
  return routing;
}
