import { textAt, type Scalar } from "@/lib/domain/document/tree";
import { owningField, type Location } from "@/lib/domain/document/walk";
import { findInText, type SecretSpan } from "./find-in-text";
import { judgeName, splitWords } from "./names";
import { isPlainSetting } from "./plain-settings";
import type { IsReference } from "./references";

const VARIABLE_LIST = /(?:^| )(?:env|envs|environment|(?:env|environment) (?:vars|variables))$/;
const ASSIGNMENT = /^([A-Za-z_][\w.-]{0,127})=/;
const ADDRESS = /^[a-z][a-z\d+.:-]{0,30}:\/\//i;
/** Words of one case, as in `production` or `gpt-4o,o3-mini`. A key has capitals among them, or more digits. */
const WORDS = /^(?:[a-z]+\d{0,2}[a-z]?(?:[-_.,:/ ]+(?:[a-z]+\d{0,2}|\d{1,4})[a-z]?)*|[A-Z]+(?:[_,][A-Z]+)*)$/;

/** Kustomize makes a Kubernetes Secret of these. */
const isGeneratedSecret = (list: Location | undefined): boolean =>
  list?.name === "literals" && owningField(list.parent)?.name === "secretGenerator";

export const isVariableSection = (name: string): boolean => VARIABLE_LIST.test(splitWords(name).join(" "));

type Variable = { name: string; start: number };

/** A variable of a list, written as `NAME=value` or as `{name, value}`, and where its value starts. */
function variableAt({ node, name, parent, index }: Location<Scalar>, text: string): Variable | undefined {
  const list = index === undefined ? parent?.parent : parent;
  if (list?.node.kind !== "list" || typeof node.value !== "string") return undefined;
  if (!isVariableSection(owningField(list)?.name ?? "") && !isGeneratedSecret(list)) return undefined;
  if (index === undefined) return name === "value" ? { name: textAt(parent?.node, "name") ?? "", start: 0 } : undefined;
  const [assignment, variable] = ASSIGNMENT.exec(text) ?? [];
  return assignment && variable ? { name: variable, start: assignment.length } : undefined;
}

function isSecretValue(name: string, value: string): boolean {
  const verdict = judgeName(name);
  if (verdict === "secret") return !/^(?:true|false)$/i.test(value);
  if (verdict === "descriptive" || ADDRESS.test(value) || value.includes("\n") || isPlainSetting(value)) return false;
  return verdict === "doubtful" || splitWords(name).at(-1) === "headers" || !(value.length < 200 && WORDS.test(value));
}

/** The secret in a listed environment variable, whose value runs to its end. Nothing is returned for any other scalar. */
export function findInVariable(
  location: Location<Scalar>,
  text: string,
  isReference: IsReference,
): SecretSpan[] | undefined {
  const { name, start } = variableAt(location, text) ?? {};
  if (name === undefined || start === undefined) return undefined;
  const value = text.slice(start);
  if (value.trim() === "" || isReference(value.trim())) return [];
  if (isGeneratedSecret(location.parent) || isSecretValue(name, value))
    return [{ start, end: text.length, reason: judgeName(name) === "secret" ? "name" : "context" }];
  if (value.includes("\n")) return undefined;
  return findInText(value, /web_?hook/i.test(name)).map((span) => ({
    ...span,
    start: span.start + start,
    end: span.end + start,
  }));
}
