import { Field } from "@/lib/domain/document/field";
import { textAt, type Node } from "@/lib/domain/document/tree";
import { listVirtualTargets } from "@/lib/domain/findings/agentgateway/reading";
import {
  listAiProviders,
  providerAddress,
  providerName,
  resolveProvider,
} from "@/lib/domain/risks/agentgateway/destination";
import { WildcardSet } from "@/lib/domain/wildcards";
import {
  describeCredential,
  describeHost,
  describeRate,
  joinParts,
  type Fact,
  type Model,
  type Overview,
  type Target,
} from "./overview";

function describeTarget(holder: Field, model: string | undefined): Target {
  const key = holder.get("params", "apiKey") ?? holder.get("policies", "backendAuth", "key");
  const variable = /^\$([A-Z_][A-Z\d_]*)$/.exec(key?.text ?? "")?.[1];
  return {
    provider: providerName(holder.get("provider")?.node),
    model,
    host: describeHost(providerAddress(holder.node)),
    credential: variable ? `variable ${variable}` : key?.get("file") ? "a key file" : describeCredential(key),
  };
}

function nameOwner({ parent }: Field): string {
  if (!parent?.parent) return "The gateway";
  return parent.get("name")?.text ?? (parent.name === "llm" ? "All models" : nameOwner(parent));
}

function listModels(config: Field, fields: Field[]): Model[] {
  const read = (node: Node): Field => new Field(node, config.source);
  const named = config.list("llm", "models").map((model) => {
    const [name = "", holder] = [model.get("name")?.text, resolveProvider(model.node, config.node)];
    const target = textAt(model.node, "params", "model") ?? textAt(holder, "params", "model") ?? name;
    return {
      name,
      targets: [describeTarget(read(holder), target)],
      isInternal: model.get("visibility")?.text === "internal",
    };
  });
  const byName = new Map(named.toReversed().map(({ name, targets }) => [name, targets]));
  const wildcards = new WildcardSet(byName.keys());
  const virtual = config.list("llm", "virtualModels").map((model) => ({
    name: model.get("name")?.text ?? "",
    targets: listVirtualTargets(model)
      .map((target) => target.get("model")?.text ?? "")
      .flatMap((name) => byName.get(name) ?? byName.get(wildcards.find(name) ?? "") ?? []),
  }));
  const routed = fields.flatMap((backend) => {
    const targets = listAiProviders(backend.node)
      .map(read)
      .map((holder) => describeTarget(holder, holder.get("provider")?.fields[0]?.get("model")?.text ?? "*"));
    return targets.length > 0
      ? [{ name: "*", targets, note: `Through a route of ${nameOwner(backend).replace(/^The/, "the")}` }]
      : [];
  });
  const served = named.filter(({ isInternal }) => !isInternal).map(({ name, targets }) => ({ name, targets }));
  return [...served, ...virtual, ...routed];
}

function describeLimit(limit: Field): Fact {
  const unit = limit.get("type")?.text ?? "requests";
  return {
    name: nameOwner(limit),
    detail: describeRate(limit.get("tokensPerFill"), unit, limit.get("fillInterval")) ?? "",
  };
}

function describeGuardrails(section: Field): Fact[] {
  return Object.entries({ request: "requests", response: "answers" }).flatMap(([side, checked]) =>
    section.list(side).map((guard) => ({
      name: guard.fields.find(({ name }) => name !== "rejection" && name !== "scope")?.name ?? side,
      isOn: true,
      detail: `${nameOwner(section)}: checks ${checked}`,
    })),
  );
}

export function agentgatewayOverview(config: Field): Overview {
  const fields = [...config.descendants()].filter(({ type }) => type === "map");
  const priority = (target: Field): number => Number(target.get("priority")?.text);
  const fallbacks = config.list("llm", "virtualModels").flatMap((model) => {
    const order = model
      .list("routing", "failover", "targets")
      .toSorted((one, other) => priority(one) - priority(other));
    const detail = joinParts(
      order.map((target) => target.get("model")?.text),
      ", then ",
    );
    return order.length > 1 ? [{ name: model.get("name")?.text ?? "", detail }] : [];
  });
  return {
    models: listModels(config, fields),
    fallbacks,
    limits: fields.filter((field) => field.get("fillInterval")).map(describeLimit),
    guardrails: fields
      .filter(({ name }) => name === "guardrails" || name === "promptGuard")
      .flatMap(describeGuardrails),
  };
}
