import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteChoices, warning, type Faults } from "@/lib/domain/findings/finding";
import { closestAmong, didYouMean } from "@/lib/domain/findings/spelling";
import { WildcardSet } from "@/lib/domain/wildcards";
import { knownText, listVirtualTargets, REFUSED, STRATEGIES } from "./reading";

function* duplicates(items: Field[], key: string): Faults {
  const seen = new Set<string>();
  for (const at of items.flatMap((item) => item.get(key) ?? [])) {
    const text = knownText(at);
    if (text === undefined) continue;
    if (seen.has(text)) yield error("duplicate_name", at, `${quote(text)} is used twice, ${REFUSED}. Change one.`);
    seen.add(text);
  }
}

/** Each of `uses` has to name one of `items`. A variable or the gateway's database may supply a name that the file lacks. */
function* danglingNames(config: Field, kind: string, items: Field[], uses: Field[]): Faults {
  const names = new Set(items.flatMap((item) => knownText(item.get("name")) ?? []));
  const isCertain =
    items.every((item) => knownText(item.get("name"))) && config.get("config", "storage", "mode")?.text !== "hybrid";
  const [wildcards, suggest] = [new WildcardSet(names), closestAmong(names)];
  for (const at of uses) {
    const name = knownText(at);
    if (name === undefined || names.has(name) || wildcards.find(name)) continue;
    const advice = didYouMean(suggest(name), `Add it under \`llm.${kind}s\`.`);
    yield (isCertain ? error : warning)(
      "dangling_name",
      at,
      `No ${kind} is named ${quote(name)}, ${REFUSED}. ${advice}`,
    );
  }
}

function* modelFaults(model: Field): Faults {
  const [name, address] = [model.get("name"), model.get("params", "baseUrl")];
  if (name && !/^(?:\*?[^*]*|[^*]*\*)$/.test(knownText(name) ?? ""))
    yield error("invalid_pattern", name, `A name may have one \`*\`, at its start or its end, ${REFUSED}.`);
  const url = knownText(address);
  if (address && url !== undefined && (!URL.canParse(url) || /[?#]/.test(url)))
    yield error("invalid_address", address, `\`baseUrl\` must be a whole address without a query, ${REFUSED}.`);
  if (!model.get("provider", "reference")) return;
  for (const param of model.get("params")?.fields ?? [])
    if (param.name !== "model" && param.type !== "null" && param.isOn !== false)
      yield error(
        "misplaced_key",
        param,
        `A model that refers to a provider may set only \`params.model\`, ${REFUSED}. Move this to the provider.`,
      );
}

function* strategyFaults(routing: Field): Faults {
  const chosen = STRATEGIES.flatMap((name) => routing.get(name) ?? []);
  if (chosen.length > 1 || (routing.type === "map" && routing.fields.length === 0))
    yield error("missing_field", routing, `\`routing\` needs exactly one of ${quoteChoices(STRATEGIES)}, ${REFUSED}.`);
  for (const targets of chosen.flatMap((strategy) => strategy.get("targets") ?? []))
    if (targets.type === "list" && targets.items.length === 0)
      yield error("missing_field", targets, `\`targets\` is empty, ${REFUSED}. Add a model.`);
  for (const target of routing.list("conditional", "targets").slice(0, -1))
    if (target.type === "map" && !target.get("when"))
      yield error("missing_field", target, `Only the last target may lack \`when\`, ${REFUSED}. Move it to the end.`);
}

export function* checkModels(config: Field): Faults {
  const [models, providers] = [config.list("llm", "models"), config.list("llm", "providers")];
  const virtualModels = config.list("llm", "virtualModels");
  yield* duplicates(providers, "name");
  yield* duplicates(models, "id");
  for (const model of models) yield* modelFaults(model);
  for (const routing of virtualModels.flatMap((model) => model.get("routing") ?? [])) yield* strategyFaults(routing);
  const references = models.flatMap((model) => model.get("provider", "reference") ?? []);
  yield* danglingNames(config, "provider", providers, references);
  const targets = virtualModels.flatMap(listVirtualTargets).flatMap((target) => target.get("model") ?? []);
  yield* danglingNames(config, "model", models, targets);
}
