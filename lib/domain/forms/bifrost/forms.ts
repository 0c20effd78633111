import type { Field } from "@/lib/domain/document/field";
import { entries, governed, read } from "@/lib/domain/findings/bifrost/reading";
import { REPLACE_KEY, SWITCH_GUARDRAIL, type ChangeForm } from "@/lib/domain/forms/form";
import { keySheet, switchSheet } from "@/lib/domain/forms/sheets";
import { nameItem } from "@/lib/domain/overview/bifrost";
import { changeLimit, setFallback } from "./governance";
import { addModel, listKeys, removeModel } from "./models";

const CLOUD_SECRETS = ["client_secret", "access_key", "secret_key", "session_token", "auth_credentials"];

const switchGuardrail: ChangeForm = {
  ...SWITCH_GUARDRAIL,
  whyUnavailable: "This config has no guardrail. Add one in the file.",
  listSubjects: (config) =>
    entries(config, "guardrails_config", "guardrail_rules").map((rule) => ({
      label: nameItem(rule),
      open: () => switchSheet(nameItem(rule), rule, read(rule, "enabled")?.name ?? "enabled", { on: "On", off: "Off" }),
    })),
};

function findSecrets(key: Field): Field[] {
  const fields = [read(key, "value"), ...key.fields.flatMap((own) => CLOUD_SECRETS.map((name) => read(own, name)))];
  return fields.flatMap((field) => (field?.text ? [field] : []));
}

const replaceKey: ChangeForm = {
  ...REPLACE_KEY,
  whyUnavailable: "This config names no key.",
  listSubjects: (config) =>
    [
      ...listKeys(config),
      ...governed(config, "virtual_keys").map((key) => ({ key, label: `Virtual key ${nameItem(key)}` })),
    ]
      .filter(({ key }) => findSecrets(key).length > 0)
      .map(({ key, label }) => ({ label, open: () => keySheet(config, nameItem(key), findSecrets(key), "env.NAME") })),
};

export const BIFROST_FORMS: ChangeForm[] = [
  addModel,
  removeModel,
  changeLimit,
  setFallback,
  switchGuardrail,
  replaceKey,
];
