import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteChoices, quoteName, warning, type Fault, type Faults } from "@/lib/domain/findings/finding";
import { closest, didYouMean } from "@/lib/domain/findings/spelling";
import { sectionsIn, WILL_NOT_START, type Section } from "./sections";
import { isDate, isOpaque, plainText } from "./values";
import { isNewerChoice, SETTINGS } from "./vocabulary";

const TYPE_WORDS: Record<string, string> = {
  string: "text",
  integer: "a whole number",
  number: "a number",
  boolean: "true or false",
  list: "a list",
  map: "a mapping",
  date: "a date",
};

/** Other checks know more about these than their type says. */
const CHECKED_ELSEWHERE = /^(?:\w*fallbacks|callbacks|\w+_callback|master_key|post_call_rules)$/;
/** Outside the validated sections, only these values are checked at the start. */
const CHECKED_AT_START = ["routing_strategy", "key_management_system", "transport", "auth_type"];
/** LiteLLM puts these in lower case before it reads them. */
const ANY_CASE = ["default_action", "on_disallowed_action", "unreachable_fallback"];
const MAX_CHOICES_SHOWN = 8;

const PYTHON_NUMBER = /^\s*[-+]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:e[-+]?\d+)?\s*$/i;
const PYDANTIC_SWITCH = /^(?:[01tfyn]|true|false|yes|no|on|off)$/i;

/** What pydantic takes for a type. It converts text to numbers and switches, and nothing to text. */
function isConvertible(field: Field, wanted: string): boolean {
  const { type, text = "" } = field;
  if (wanted === "boolean") return type === "boolean" || PYDANTIC_SWITCH.test(text);
  if (wanted === "integer") return type === "boolean" || /^\s*[-+]?\d+(?:_\d+)*(?:\.0*)?\s*$/.test(text);
  if (wanted === "number") return type === "boolean" || PYTHON_NUMBER.test(text);
  return type === wanted && !isDate(field);
}

/** What works where nothing converts it. Python takes any text for true. */
function isUsable(field: Field, wanted: string): boolean {
  const { type, name = "", text = "" } = field;
  if (wanted === "boolean") return type === "boolean" || type === "number" || /^(?:true|yes|on|1)$/i.test(text);
  if (wanted === "string") return field.node.kind === "scalar";
  if (wanted !== "integer" && wanted !== "number") return type === wanted;
  return type === "number" || (/_(?:port|db|budget)$/.test(name) && PYTHON_NUMBER.test(text));
}

function adviceFor(field: Field, wanted: string[]): string {
  if (wanted.includes("string") && field.node.kind === "scalar") return "Put it in quotes.";
  if (wanted.includes("list")) return "Write it as [one, two], or start each item with a dash.";
  if (wanted.includes("map")) return "Write it as names and values, without dashes.";
  return wanted.includes("boolean") ? "Write true or false, without quotes." : "Write only digits, without quotes.";
}

function typeFault(field: Field, wanted: string[], { onWrongType }: Section): Fault | undefined {
  if (wanted.some((type) => (onWrongType ? isConvertible : isUsable)(field, type))) return undefined;
  // LiteLLM turns an id into text by itself.
  if (field.name === "id" && field.type === "number") return undefined;
  const found = TYPE_WORDS[isDate(field) ? "date" : field.type];
  const what = `${quoteName(field)} must be ${wanted.map((type) => TYPE_WORDS[type]).join(" or ")}, but is read as ${found}`;
  const effect =
    wanted.includes("boolean") && field.type === "string"
      ? "LiteLLM will take it for true"
      : "LiteLLM may fail when it uses it";
  return (onWrongType ? error : warning)(
    "wrong_type",
    field,
    `${what}, so ${onWrongType ?? effect}. ${adviceFor(field, wanted)}`,
  );
}

function choiceFault(field: Field, choices: string[], section: Section): Fault | undefined {
  const { name = "", text } = field;
  if (choices.includes((ANY_CASE.includes(name) ? text?.toLowerCase() : text) ?? "")) return undefined;
  // Access can also be given to a group, as a mapping.
  if (name === "ui_access_mode" && field.type === "map") return undefined;
  const isCacheOn = section.name === "cache_params" && field.parent?.parent?.get("cache")?.isOn;
  const effect =
    CHECKED_AT_START.includes(name) || (isCacheOn && name === "type") ? WILL_NOT_START : section.onWrongType;
  const advised = choices.filter((choice) => !isNewerChoice(name, choice));
  const advice =
    advised.length > MAX_CHOICES_SHOWN ? "See LiteLLM's docs for the choices." : `Use ${quoteChoices(advised)}.`;
  const what = text === undefined ? "This" : quote(text);
  return (effect ? error : warning)(
    "unknown_value",
    field,
    `${what} is not a value of ${quote(name)}, so ${effect ?? "it will not do what it says"}. ${didYouMean(closest(text ?? "", choices) ?? advised.find((choice) => text && text.length > 3 && choice.startsWith(text)), advice)}`,
  );
}

/** Fields that LiteLLM reads without asking whether they are empty. */
function* emptyFaults(config: Field): Faults {
  const settings = config.get("litellm_settings");
  const fields = [
    config.written("include"),
    ...config.list("model_list").map((model) => model.written("model_info")),
    ...["callbacks", "success_callback", "failure_callback", "guardrails"].map((name) => settings?.written(name)),
    settings?.get("cache")?.isOn ? settings.written("cache_params") : undefined,
  ];
  for (const field of fields)
    if (field?.type === "null")
      yield error("wrong_type", field, `${quoteName(field)} is empty, so ${WILL_NOT_START}. Fill it in, or delete it.`);
}

/** LiteLLM loads a model whatever these hold, and does sums with them at each call. */
function* callFaults(config: Field): Faults {
  for (const params of config.list("model_list").map((model) => model.get("litellm_params"))) {
    const [weight, timeout] = [params?.get("weight"), params?.get("timeout")];
    if (weight && plainText(weight) !== undefined)
      yield error(
        "wrong_type",
        weight,
        "`weight` must be a number, so calls to this model will fail. Write only digits, without quotes.",
      );
    for (const limit of ["rpm", "tpm"].flatMap((name) => params?.get(name) ?? []))
      if (Number(limit.text) <= 0)
        yield warning(
          "unknown_value",
          limit,
          `${quoteName(limit)} leaves this model no calls, so they may all fail. For no limit, delete it.`,
        );
    if (timeout && !PYTHON_NUMBER.test(plainText(timeout) ?? "0"))
      yield warning(
        "wrong_type",
        timeout,
        "`timeout` must be a number of seconds, so it will not do what it says. Write only digits.",
      );
  }
}

export function* checkTypes(config: Field): Faults {
  yield* emptyFaults(config);
  yield* callFaults(config);
  for (const { section, mapping } of sectionsIn(config)) {
    if (mapping.type !== "map" && section.required && mapping.index !== undefined) {
      const needed = section.required.map(quote).join(" and ");
      yield error("wrong_type", mapping, `This item must be a mapping with ${needed}, or ${WILL_NOT_START}.`);
    }
    for (const field of mapping.fields) {
      const type = SETTINGS[section.name].get(field.name ?? "") ?? "any";
      if (type === "any" || field.type === "null" || CHECKED_ELSEWHERE.test(field.name ?? "")) continue;
      if (isOpaque(field) && !(field.type === "number" && type === "string")) continue;
      const fault = Array.isArray(type)
        ? choiceFault(field, type, section)
        : typeFault(field, type.split("|"), section);
      if (fault) yield fault;
    }
  }
}
