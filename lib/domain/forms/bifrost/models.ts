import { addToGroup } from "@/lib/domain/collections";
import type { Field } from "@/lib/domain/document/field";
import { providersIn } from "@/lib/domain/findings/bifrost/providers";
import { entries, governed, read } from "@/lib/domain/findings/bifrost/reading";
import { ADD_MODEL, REMOVE_MODEL, type ChangeForm, type Sheet } from "@/lib/domain/forms/form";
import { append, remove, set, type Change } from "@/lib/domain/in-place/change";
import { findTables, listServedModels, nameItem, servesAllModels } from "@/lib/domain/overview/bifrost";
import { listTexts } from "@/lib/domain/overview/overview";

export type ProviderKey = { provider: string; key: Field; label: string };
export type ServedModel = { name: string; provider: string; model: string; keys: Field[] };

export function listKeys(config: Field): ProviderKey[] {
  return providersIn(config).flatMap((holder) =>
    entries(holder, "keys").map((key) => ({
      provider: holder.name ?? "",
      key,
      label: `${holder.name}, key ${nameItem(key)}`,
    })),
  );
}

/** The models that the file names, each with the keys that serve it by name or because they serve all. */
export function listModels(config: Field): ServedModel[] {
  const byProvider = new Map<string, Field[]>();
  for (const { provider, key } of listKeys(config)) addToGroup(byProvider, provider, key);
  return [...byProvider].flatMap(([provider, keys]) => {
    const served = new Map(keys.map((key) => [key, new Set(listServedModels(config, key))]));
    const models = new Set([...served.values()].flatMap((names) => [...names]).filter((model) => model !== "*"));
    const serves = (key: Field, model: string): boolean => [model, "*"].some((name) => served.get(key)?.has(name));
    return [...models].map((model) => ({
      name: `${provider}/${model}`,
      provider,
      model,
      keys: keys.filter((key) => serves(key, model)),
    }));
  });
}

const findItems = (holder: Field, list: string, text: string): Field[] =>
  read(holder, list)?.items.filter((item) => item.text === text) ?? [];

/** The virtual keys that may use only some of a provider's models, with those models. */
function listRestrictedKeys(config: Field, provider: string): { name: string; models: string[] }[] {
  return governed(config, "virtual_keys").flatMap((key) =>
    entries(key, "provider_configs")
      .filter((grant) => read(grant, "provider")?.text === provider)
      .map((grant) => ({ name: nameItem(key), models: listTexts(read(grant, "allowed_models")) }))
      .filter(({ models }) => models.length > 0 && !models.includes("*")),
  );
}

function additionSheet(config: Field, { provider, key }: ProviderKey): Sheet {
  const [table] = findTables(key);
  const listed = listTexts(read(key, "models"));
  const isOpen = servesAllModels(config, key);
  const restricted = listRestrictedKeys(config, provider).map(({ name }) => name);
  const deployment = {
    name: "deployment",
    label: "Deployment at the provider",
    hint: "Leave it blank if it has the model's name.",
  };
  return {
    inputs: [
      { name: "name", label: "Model name", hint: `Callers will ask for ${provider}/ and this name.`, isRequired: true },
      ...(table ? [deployment] : []),
    ],
    notes: [
      isOpen && !table && `This key already serves every model of ${provider} that it does not bar.`,
      restricted.length > 0 &&
        `These virtual keys list the models that they may use, and will not get this one: ${restricted.join(", ")}.`,
    ],
    plan({ name = "", deployment: target }) {
      const model = name.startsWith(`${provider}/`) ? name.slice(provider.length + 1) : name;
      if (!model || /^regex:|^\*$/.test(model)) return { objection: "Name one model.", input: "name" };
      const changes = [
        // The first name in an empty list would shut out every other model.
        ...(isOpen || listed.includes(model) ? [] : [append(key, ["models"], model)]),
        ...(table && !table.get(model) ? [set(table, [model], target || model)] : []),
        ...remove(...findItems(key, "blacklisted_models", model)),
      ];
      return changes.length > 0
        ? { changes, summary: `Add the model ${provider}/${model}` }
        : { objection: "This key serves that model already.", input: "name" };
    },
  };
}

/** A key whose list is empty may serve every model, so its last one is barred and stays listed. */
function withdraw(key: Field, model: string): Change[] {
  const others = listTexts(read(key, "models")).filter((name) => name !== model);
  if (others.length > 0 && !others.includes("*"))
    return remove(...findItems(key, "models", model), ...findTables(key).flatMap((table) => table.get(model) ?? []));
  return findItems(key, "blacklisted_models", model).length > 0 ? [] : [append(key, ["blacklisted_models"], model)];
}

function removalSheet(config: Field, { name, provider, model, keys }: ServedModel): Sheet {
  const rules = governed(config, "routing_rules");
  const fallingBack = rules.filter((rule) => findItems(rule, "fallbacks", name).length > 0);
  const isNamed = (item: Field, field: string): boolean =>
    read(item, field)?.text === model && (read(item, "provider")?.text ?? provider) === provider;
  const others = [
    ...rules
      .filter((rule) => entries(rule, "targets").some((target) => isNamed(target, "model")))
      .map((rule) => `the routing rule ${nameItem(rule)}`),
    ...listRestrictedKeys(config, provider).flatMap((key) =>
      key.models.includes(model) ? [`the virtual key ${key.name}`] : [],
    ),
    ...governed(config, "model_configs").flatMap((item) => (isNamed(item, "model_name") ? ["a limit of its own"] : [])),
  ];
  const changes = keys.flatMap((key) => withdraw(key, model));
  return {
    inputs: [],
    notes: [
      `Calls to ${name} will fail.`,
      changes.some(({ node }) => node) &&
        "It is put among the key's barred models, because a key with an empty or open list would go on serving it.",
      fallingBack.length > 0 && `It is also taken out of the fallbacks of ${fallingBack.map(nameItem).join(", ")}.`,
      others.length > 0 && `It is still named by ${others.join(", ")}, which you may want to change in the file.`,
    ],
    plan: () => ({
      changes: [...changes, ...remove(...fallingBack.flatMap((rule) => findItems(rule, "fallbacks", name)))],
      summary: `Remove the model ${name}`,
    }),
  };
}

export const addModel: ChangeForm = {
  ...ADD_MODEL,
  whyUnavailable: "This config has no provider with a key. Add one in the file.",
  listSubjects: (config) =>
    listKeys(config).map((one) => ({ label: one.label, open: () => additionSheet(config, one) })),
};

export const removeModel: ChangeForm = {
  ...REMOVE_MODEL,
  whyUnavailable: "This config names no model.",
  listSubjects: (config) =>
    listModels(config).map((one) => ({ label: one.name, model: one.name, open: () => removalSheet(config, one) })),
};
