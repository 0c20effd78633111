import type { Field } from "@/lib/domain/document/field";
import {
  REPLACE_KEY,
  SET_FALLBACK,
  SWITCH_GUARDRAIL,
  type ChangeForm,
  type Sheet,
  type Subject,
} from "@/lib/domain/forms/form";
import { fallbackSheet, keySheet, rewriteList, switchSheet } from "@/lib/domain/forms/sheets";
import { append, remove } from "@/lib/domain/in-place/change";
import { findFallbackSection, KEY_FIELDS, listFallbacks, listGuardrails } from "@/lib/domain/overview/litellm";
import { groupDeployments } from "@/lib/domain/routing/litellm";
import { addModel } from "./add-model";
import { listDeployments } from "./deployments";
import { changeLimit } from "./limits";
import { removeModel } from "./remove-model";

function modelFallbackSheet(config: Field, name: string, names: string[]): Sheet {
  const path = [findFallbackSection(config, "fallbacks"), "fallbacks"];
  const item = config.list(...path).find((one) => one.written(name));
  const list = item?.written(name);
  const had = listFallbacks(list);
  const others = [...new Set([...names.filter((one) => one !== name), ...had])];
  const choices = [{ value: "", label: "None" }, ...others.map((value) => ({ value, label: value }))];
  return fallbackSheet(name, had, { choices }, (wanted) => {
    if (!item || !list) return [append(config, path, { [name]: wanted })];
    return wanted.length > 0 ? rewriteList(list, had, wanted) : remove(item.fields.length > 1 ? list : item);
  });
}

const setFallback: ChangeForm = {
  ...SET_FALLBACK,
  whyUnavailable: "A fallback takes two models. Add another first.",
  listSubjects(config) {
    const names = [...groupDeployments(config).keys()].filter((name) => !name.includes("*"));
    return (names.length > 1 ? names : []).map((name) => ({
      label: name,
      model: name,
      open: () => modelFallbackSheet(config, name, names),
    }));
  },
};

const MEANINGS = { on: "On, for every request", off: "Off, unless a request, key, model or policy asks for it" };

const switchGuardrail: ChangeForm = {
  ...SWITCH_GUARDRAIL,
  whyUnavailable: "This config has no guardrail. Add one in the file.",
  listSubjects: (config) =>
    listGuardrails(config).map(({ name, settings }) => ({
      label: name,
      open: () => switchSheet(name, settings, "default_on", MEANINGS),
    })),
};

const findKeys = (holder: Field | undefined, names = KEY_FIELDS): Field[] =>
  names.flatMap((name) => holder?.get(name) ?? []).filter(({ text }) => text !== undefined);

function listKeyOwners(config: Field): Subject[] {
  const open = (owner: string, keys: Field[]): Sheet => keySheet(config, owner, keys, "os.environ/NAME");
  const findOwn = (deployment: Field): Field[] => findKeys(deployment.get("litellm_params"));
  const others = [
    ...config.list("credential_list").map((one) => ({
      owner: `the credential ${one.get("credential_name")?.text}`,
      keys: findKeys(one.get("credential_values")),
    })),
    ...listGuardrails(config).map(({ name, settings }) => ({
      owner: `the guardrail ${name}`,
      keys: findKeys(settings),
    })),
    ...(config.get("environment_variables")?.fields ?? []).map((one) => ({
      owner: `the variable ${one.name}`,
      keys: one.isSealed ? [one] : [],
    })),
    { owner: "the gateway's admin (master key)", keys: findKeys(config.get("general_settings"), ["master_key"]) },
  ];
  return [
    ...listDeployments(
      config,
      (one, name) => open(name, findOwn(one)),
      (one) => findOwn(one).length > 0,
    ),
    ...others
      .filter(({ keys }) => keys.length > 0)
      .map(({ owner, keys }) => ({ label: owner.replace("t", "T"), open: () => open(owner, keys) })),
  ];
}

const replaceKey: ChangeForm = {
  ...REPLACE_KEY,
  whyUnavailable: "This config names no key. The gateway takes its keys from its environment.",
  listSubjects: listKeyOwners,
};

export const LITELLM_FORMS: ChangeForm[] = [
  addModel,
  removeModel,
  changeLimit,
  setFallback,
  switchGuardrail,
  replaceKey,
];
