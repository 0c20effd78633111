import { remembered } from "@/lib/domain/collections";
import type { Field } from "@/lib/domain/document/field";
import { providersIn } from "@/lib/domain/findings/bifrost/providers";
import { entries, governed, isOff, read } from "@/lib/domain/findings/bifrost/reading";
import { bifrostDestination } from "@/lib/domain/risks/bifrost/destination";
import { describeCredential, describeHost, describeRate, joinParts, listTexts } from "./overview";
import type { Fact, Model, Overview, Target } from "./overview";

const HOLDERS = {
  virtual_keys: "virtual key",
  teams: "team",
  customers: "customer",
  providers: "provider",
  model_configs: "model",
};

export const nameItem = (item: Field): string =>
  ["name", "model_name", "id"].map((name) => read(item, name)?.text).find(Boolean) ?? `number ${(item.index ?? 0) + 1}`;

/** The tables in which a key gives a model's name at the provider. */
export const findTables = (key: Field): Field[] =>
  [read(key, "aliases"), ...key.fields.map((own) => read(own, "deployments"))].flatMap((table) => table ?? []);

/** Older releases read an empty list of models as all of them, and newer ones as none unless `version` is 1. */
const readsEmptyAsAll = remembered((config: Field): boolean => {
  const version = read(config, "version")?.text;
  const keys = providersIn(config).flatMap((provider) => entries(provider, "keys"));
  const isNewer = read(config, "source_of_truth") ?? keys.find((key) => listTexts(read(key, "models")).includes("*"));
  return version === undefined ? !isNewer : version === "1";
});

export function servesAllModels(config: Field, key: Field): boolean {
  const listed = listTexts(read(key, "models"));
  return listed.length === 0 ? readsEmptyAsAll(config) : listed.includes("*");
}

/** Among them is `*` if the key serves every model. */
export function listServedModels(config: Field, key: Field): string[] {
  const [listed, barred] = [listTexts(read(key, "models")), listTexts(read(key, "blacklisted_models"))];
  const mapped = findTables(key).flatMap((table) => table.fields.map(({ name = "" }) => name));
  const isOpen = servesAllModels(config, key);
  return [...new Set(isOpen ? [...mapped, ...listed, "*"] : listed)].filter((model) => !barred.includes(model));
}

/** Whom a budget or a rate limit holds back. Either side may name the other. */
export function nameLimit(config: Field, limit: Field, kind: "budget" | "rate_limit"): string {
  const id = read(limit, "id")?.text;
  const names = (holder: Field): boolean =>
    id !== undefined && [`${kind}_id`, `${kind}_ids`].some((link) => listTexts(read(holder, link)).includes(id));
  const holders = Object.entries(HOLDERS).flatMap(([list, noun]) => {
    const owner = read(limit, `${list.slice(0, -1)}_id`)?.text;
    return governed(config, list)
      .filter(
        (one) => [one, ...entries(one, "provider_configs")].some(names) || (owner && owner === read(one, "id")?.text),
      )
      .map((one) => `${noun} ${nameItem(one)}`);
  });
  return holders.length > 0 ? `${nameItem(limit)} (${holders.join(", ")})` : nameItem(limit);
}

function describeKey(provider: Field, key: Field | undefined, model: string): Target {
  const mapped =
    key &&
    findTables(key)
      .map((table) => table.get(model))
      .find(Boolean);
  const address = [...(key ? bifrostDestination(key) : []), ...bifrostDestination(provider)].find(Boolean);
  const source = describeCredential(read(key, "value"));
  return {
    provider: provider.name,
    model: (mapped?.get("model_id") ?? mapped)?.text ?? model,
    host: describeHost(address),
    credential: key && joinParts([`key ${nameItem(key)}`, source?.startsWith("variable") && source]),
  };
}

function describeModels(config: Field, provider: Field): Model[] {
  const keys = entries(provider, "keys");
  if (keys.length === 0) return [{ name: `${provider.name}/*`, targets: [describeKey(provider, undefined, "*")] }];
  const models = new Map<string, Model>();
  for (const key of keys.filter((one) => read(one, "enabled")?.isOn !== false))
    for (const name of listServedModels(config, key)) {
      const model = models.get(name) ?? {
        name: `${provider.name}/${name}`,
        targets: [],
        isEmbedding: name.includes("embed"),
      };
      model.targets.push(describeKey(provider, key, name));
      models.set(name, model);
    }
  return [...models.values()];
}

function describeLimits(config: Field): Fact[] {
  const rate = (limit: Field, prefix: string, unit: string): string | undefined =>
    describeRate(read(limit, `${prefix}max_limit`), unit, read(limit, `${prefix}reset_duration`));
  return [
    ...governed(config, "budgets").map((one) => ({
      name: nameLimit(config, one, "budget"),
      detail: rate(one, "", "USD") ?? "",
    })),
    ...governed(config, "rate_limits").map((one) => ({
      name: nameLimit(config, one, "rate_limit"),
      detail: joinParts([rate(one, "request_", "requests"), rate(one, "token_", "tokens")]),
    })),
  ];
}

export function bifrostOverview(config: Field): Overview {
  const rules = governed(config, "routing_rules").filter((rule) => read(rule, "enabled")?.isOn !== false);
  return {
    models: providersIn(config).flatMap((provider) => describeModels(config, provider)),
    fallbacks: rules
      .map((rule) => ({ name: nameItem(rule), detail: listTexts(read(rule, "fallbacks")).join(", then ") }))
      .filter(({ detail }) => detail),
    limits: describeLimits(config),
    guardrails: entries(config, "guardrails_config", "guardrail_rules").map((rule) => ({
      name: nameItem(rule),
      isOn: !isOff(rule),
      detail: read(rule, "description")?.text ?? `Applies to ${read(rule, "apply_to")?.text ?? "nothing"}`,
    })),
    header: { name: "x-bf-vk", variable: "VIRTUAL_KEY", meaning: "your virtual key" },
  };
}
