import type { Field } from "@/lib/domain/document/field";
import { textAt } from "@/lib/domain/document/tree";
import { Routing } from "./routing";

function describeProvider(model: Field, providers: Map<string | undefined, Field>): string {
  const reference = model.get("provider", "reference");
  const holder = (reference && providers.get(reference.text)) ?? model;
  const provider = holder.get("provider")?.text ?? holder.get("provider")?.fields[0]?.name ?? "";
  const name = textAt(model.node, "params", "model") ?? textAt(holder.node, "params", "model");
  return `${provider.toLowerCase()}/${name ?? model.get("name")?.text}`;
}

/** Only the llm section serves models by name. A route to an ai backend takes any name. */
export function agentgatewayRouting(config: Field): Routing {
  const [routing, all] = [new Routing(), new Routing()];
  const providers = new Map(config.list("llm", "providers").map((provider) => [provider.get("name")?.text, provider]));
  for (const model of config.list("llm", "models")) {
    const isPublic = model.get("visibility")?.text !== "internal";
    for (const table of isPublic ? [all, routing] : [all])
      table.add(model.get("name")?.text, model, [describeProvider(model, providers)]);
  }
  for (const model of config.list("llm", "virtualModels")) {
    const targets = (model.get("routing")?.fields ?? []).flatMap((strategy) => strategy.list("targets"));
    const lead = (target: Field): string | undefined =>
      all.routes.get(all.routeFor({ model: target.get("model")?.text ?? "", provider: "" }) ?? "")?.targets[0];
    routing.add(model.get("name")?.text, model, targets.map(lead));
  }
  return routing;
}
