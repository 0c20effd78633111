import { CALLBACKS_BY_CLASS } from "@/lib/domain/findings/litellm/vocabulary";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { WildcardSet } from "@/lib/domain/wildcards";
import type { Expected } from "./read-file";

/** What LiteLLM says that it runs. A list that could not be had is undefined. */
export type Running = {
  models: string[];
  deployments?: { name: string; model: string }[];
  guardrails: { name: string; isAlwaysOn?: boolean }[];
  callbacks: string[];
};

const MAX_NAMED = 5;
/** LiteLLM adds these by itself, when a call or a setting needs them. */
const IMPLICIT_CALLBACKS = /^cache$|_hook$|_email$|^(?:dotprompt|slack|service_logger)$/;

/** The names come from the gateway, or from a file with its secrets open, so any that could hold one is withheld. */
function named(kind: string, names: string[], secrets: string[]): string[] {
  const distinct = [...new Set(names)];
  if (distinct.length === 0) return [];
  const isSafe = (name: string): boolean =>
    /^[\p{L}\p{N}_./:@*+() -]{1,100}$/u.test(name) &&
    scrub(name) === name &&
    !secrets.some((secret) => name.includes(secret));
  const shown = distinct.slice(0, MAX_NAMED).map((name) => (isSafe(name) ? `\`${name}\`` : "(name withheld)"));
  const more = distinct.length > MAX_NAMED ? ` and ${distinct.length - MAX_NAMED} more` : "";
  return [`the ${kind}${distinct.length > 1 ? "s" : ""} ${shown.join(", ")}${more}`];
}

const label = ({ name, model }: { name?: string; model?: string }): string => `${name} (${model})`;

function compareModels({ deployments, aliases }: Expected, running: Running): { missing: string[]; extra: string[] } {
  const names = new Set(deployments.map(({ name }) => name));
  const wildcards = new WildcardSet([...names].flatMap((name) => name ?? []));
  const served = new Set(running.models);
  const required = deployments.filter(({ name, isRequired }) => name !== undefined && isRequired);
  const missing = required.flatMap(({ name = "" }) => (served.has(name) ? [] : [name]));
  const isExplained = (name: string): boolean =>
    names.has(name) || names.has(undefined) || aliases.includes(name) || wildcards.find(name) !== undefined;
  const extra = running.models.filter((name) => !isExplained(name));
  if (!running.deployments) return { missing, extra };

  // Several deployments share a name, so a name that is served can still have lost one of them.
  const comparable = ({ name = "" }: { name?: string }): boolean =>
    served.has(name) && names.has(name) && !aliases.includes(name) && !name.includes("*") && !hidden.has(name);
  const hidden = new Set(deployments.filter(({ model }) => model === undefined).map(({ name }) => name));
  const loaded = running.deployments.filter(comparable).map(label);
  const counts = new Map<string, number>();
  for (const one of loaded) counts.set(one, (counts.get(one) ?? 0) + 1);
  for (const one of required.filter(comparable).map(label)) {
    if (!counts.get(one)) missing.push(one);
    else counts.set(one, (counts.get(one) ?? 0) - 1);
  }
  const mayRepeat = new Set(deployments.filter(({ isRequired }) => !isRequired).map(label));
  return { missing, extra: [...extra, ...loaded.filter((one) => counts.get(one) && !mayRepeat.has(one))] };
}

/** LiteLLM lists a callback by its name, or as Python prints an object. Those that the file does not explain get a name. */
function strayCallback(listed: string, words: Set<string>): string[] {
  const [, module = "", className] = /^<([\w./-]+)\.(\w+) object at /.exec(listed) ?? [];
  if (!className) return listed.startsWith("<") || IMPLICIT_CALLBACKS.test(listed) || words.has(listed) ? [] : [listed];
  const names = CALLBACKS_BY_CLASS.get(className);
  if (names)
    return names.some((name) => words.has(name) || IMPLICIT_CALLBACKS.test(name)) ? [] : [names[0] ?? className];
  const isBuiltIn = /^(?:litellm|litellm_enterprise|enterprise)\./.test(module);
  return isBuiltIn || module.split(".").some((part) => words.has(part)) ? [] : [`${module}.${className}`];
}

/** What the file has and LiteLLM lacks is a problem. What LiteLLM has besides is a difference. */
export function compareWithFile(expected: Expected, running: Running): { problem?: string; differences?: string } {
  const { guardrails, secrets, words } = expected;
  const models = compareModels(expected, running);
  const lacked = guardrails.flatMap(({ name, isAlwaysOn }) =>
    name === undefined ||
    running.guardrails.some((one) => one.name === name && !(isAlwaysOn && one.isAlwaysOn === false))
      ? []
      : [name],
  );
  const added = running.guardrails
    .map(({ name }) => name)
    .filter((one) => !guardrails.some(({ name = one }) => name === one));
  const strays = running.callbacks.flatMap((listed) => strayCallback(listed, words));
  const missing = [...named("model", models.missing, secrets), ...named("guardrail", lacked, secrets)];
  const extra = [
    ...named("model", models.extra, secrets),
    ...named("guardrail", added, secrets),
    ...named("callback", strays, secrets),
  ];
  if (missing.length === 0 && expected.namesModels && running.models.length === 0)
    missing.push("any of the file's models");
  return {
    problem: missing.length > 0 ? `LiteLLM has not loaded ${missing.join(", or ")}.` : undefined,
    differences:
      extra.length > 0
        ? `LiteLLM also runs ${extra.join(", and ")}, which the approved file does not have.`
        : undefined,
  };
}
