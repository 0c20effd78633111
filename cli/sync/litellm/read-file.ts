import { readFileSync } from "node:fs";
import path from "node:path";
import { Field } from "@/lib/domain/document/field";
import { parse, tryParse } from "@/lib/domain/document/parse";
import type { Document } from "@/lib/domain/document/tree";
import { foreignReference } from "@/lib/domain/findings/foreign-references";
import { hasStrayKey } from "@/lib/domain/findings/litellm/access";
import { aliasesIn } from "@/lib/domain/findings/litellm/names";
import { litellm } from "@/lib/domain/formats/litellm";
import { findSecrets, NO_SECRET_PATHS } from "@/lib/domain/secrets/find-secrets";
import { MIN_SEARCHED_LENGTH } from "@/lib/domain/secrets/secret";

/** A part that the file cannot show is undefined. One that depends on where LiteLLM runs is not required. */
export type Deployment = { name: string | undefined; model: string | undefined; isRequired: boolean };

/** What a LiteLLM that has read a file should be running. */
export type Expected = {
  deployments: Deployment[];
  aliases: string[];
  guardrails: { name: string | undefined; isAlwaysOn: boolean }[];
  /** Every name that the file has outside its comments, since many settings bring a callback with them. */
  words: Set<string>;
  /** These two also hold when the key or the models stand where LiteLLM does not read them. */
  namesMasterKey: boolean;
  namesModels: boolean;
  /** A reference in a spelling that LiteLLM takes for the key itself, unless a template has filled it in. */
  unfilledKey: string | undefined;
  masterKey: string | undefined;
  secrets: string[];
};

function readIncluded(folder: string, name: string | undefined): Document[] {
  try {
    return [parse(readFileSync(path.resolve(folder, name ?? ""), "utf8"), "pyyaml")];
  } catch {
    // LiteLLM may see other folders than sync does. What that file adds will show as a difference.
    return [];
  }
}

function secretsIn(document: Document): string[] {
  return [...findSecrets(document, litellm, NO_SECRET_PATHS)]
    .flatMap(([{ value }, { spans }]) => spans.map(({ start, end }) => String(value).slice(start, end)))
    .filter(({ length }) => length >= MIN_SEARCHED_LENGTH);
}

/** Included files are read as they are now, so one that is edited later shows as a difference. */
export function readExpected(text: string, folder: string | undefined): Expected | undefined {
  const main = tryParse(() => parse(text, "pyyaml"));
  if (!main) return undefined;
  const includes = new Field(main.root, main).list("include");
  const documents = [main, ...includes.flatMap((name) => (folder ? readIncluded(folder, name.text) : []))];
  const configs = documents.map((document) => new Field(document.root, document));
  // An included file adds to a list, and takes the place of any other section.
  const last = (section: string): Field | undefined => configs.findLast((config) => config.get(section))?.get(section);
  const variableIn = (field: Field | undefined): string | undefined =>
    /^os\.environ\/(.*)/.exec(field?.text ?? "")?.[1];
  const written = (field: Field | undefined): string | undefined =>
    variableIn(field) === undefined ? field?.text : undefined;
  const variable = (name: string): string | undefined =>
    written(last("environment_variables")?.get(name)) ?? process.env[name];

  const key = last("general_settings")?.get("master_key");
  const keyInFile = last("environment_variables")?.get("LITELLM_MASTER_KEY");
  const foreign = foreignReference(key?.text ?? "", "litellm");
  const masterKey =
    (!foreign && written(key)) ||
    variable(foreign?.variable ?? variableIn(key) ?? "") ||
    variable("LITELLM_MASTER_KEY");
  const fields = configs.flatMap((config) => [...config.descendants()]);
  return {
    deployments: configs
      .flatMap((config) => config.list("model_list"))
      .map((item) => ({
        name: written(item.get("model_name")),
        model: written(item.get("litellm_params", "model")),
        isRequired: !item.get("model_info", "supported_environments"),
      })),
    aliases: [
      ...configs.flatMap(aliasesIn).flatMap(({ name }) => name ?? []),
      ...fields.flatMap(({ parent, text: group }) => (parent?.name === "access_groups" && group) || []),
    ],
    guardrails: configs
      .flatMap((config) => config.list("guardrails"))
      .map((item) => ({
        name: written(item.get("guardrail_name")),
        isAlwaysOn: item.get("litellm_params", "default_on")?.isOn === true,
      })),
    words: new Set(fields.flatMap(({ name = "", text: value = "" }) => [name, value, ...value.split(/[./]/)])),
    namesMasterKey: Boolean(key ?? keyInFile) || configs.some(hasStrayKey),
    namesModels: fields.some(
      ({ name, parent }) => name === "model_name" && !parent?.get("model_info", "supported_environments"),
    ),
    unfilledKey: foreign && key?.text,
    masterKey,
    secrets: [...documents.flatMap(secretsIn), ...(masterKey ? [masterKey] : [])],
  };
}
