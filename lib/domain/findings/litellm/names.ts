import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteName, warning, type Faults } from "@/lib/domain/findings/finding";
import { closestAmong, didYouMean } from "@/lib/domain/findings/spelling";
import { WildcardSet } from "@/lib/domain/wildcards";
import { isOpaque, otherSource } from "./values";
import { modelShape, UNPREFIXED_MODELS } from "./vocabulary";

/** Reports a field that names something which the config does not define. `effect` says what is lost by that. */
export type NameCheck = (field: Field, effect: string, name?: string) => Faults;

/** `isAlsoKnown` is for names that lead somewhere without being defined as such. */
export function nameCheck(
  config: Field,
  kind: string,
  definitions: (Field | string | undefined)[],
  isAlsoKnown: (name: string) => boolean = () => false,
): NameCheck {
  const names = new Set(definitions.flatMap((one) => (typeof one === "string" ? one : (one?.text ?? []))));
  const suggest = closestAmong(names);
  const isAnyHidden = definitions.some((one) => typeof one === "object" && isOpaque(one));
  const elsewhere = otherSource(config) ?? (isAnyHidden ? "the environment" : undefined);
  return function* (field, effect, name = isOpaque(field) ? undefined : field.text) {
    if (name === undefined || names.has(name) || isAlsoKnown(name)) return;
    const advice = didYouMean(suggest(name), `Add the ${kind}, or take its name out.`);
    yield elsewhere
      ? warning(
          "dangling_name",
          field,
          `The file has no ${kind} ${quote(name)}. Unless ${elsewhere} has it, ${effect}. ${advice}`,
        )
      : error("dangling_name", field, `There is no ${kind} ${quote(name)}, so ${effect}. ${advice}`);
  };
}

export function aliasesIn(config: Field): Field[] {
  return [
    config.get("router_settings", "model_group_alias"),
    config.get("litellm_settings", "model_alias_map"),
  ].flatMap((aliases) => aliases?.fields ?? []);
}

/** A model can be called by its name, an alias, a wildcard that covers it, a deployment's id or the provider's name for it. */
function buildModelNameCheck(config: Field, aliases: Field[]): NameCheck {
  const models = config.list("model_list");
  const names = models.map((model) => model.get("model_name"));
  const wildcards = new WildcardSet(names.flatMap((name) => name?.text ?? []));
  const others = new Set(
    models.flatMap((model) => [
      model.get("model_info", "id")?.text,
      model.get("model_info", "team_public_model_name")?.text,
      model.get("litellm_params", "model")?.text,
      // A fallback from `gpt-4o` also serves `openai/gpt-4o`.
      model.get("model_name")?.text?.replace(/^[^/]+\//, ""),
    ]),
  );
  const hasProviderWildcard = names.some((name) => name?.text?.includes("/") && name.text.includes("*"));
  return nameCheck(
    config,
    "model",
    [...names, ...aliases.map(({ name }) => name)],
    (name) =>
      others.has(name) ||
      wildcards.find(name) !== undefined ||
      (hasProviderWildcard && UNPREFIXED_MODELS.has(modelShape(name))),
  );
}

/** It is built when it is first used, since a policy on findings pays for it with each save. */
export function modelNameCheck(config: Field, aliases: Field[]): NameCheck {
  let check: NameCheck | undefined;
  return (...input) => (check ??= buildModelNameCheck(config, aliases))(...input);
}

function* aliasFaults(config: Field): Faults {
  const aliases = aliasesIn(config);
  // The router resolves one step, so its aliases cannot name each other. The other kind is resolved before them.
  const ofRouter = aliases.filter(({ parent }) => parent?.name === "model_group_alias");
  const [checkDirect, checkAny] = [modelNameCheck(config, []), modelNameCheck(config, ofRouter)];
  for (const alias of aliases) {
    const check = alias.parent?.name === "model_group_alias" ? checkDirect : checkAny;
    const target = alias.type === "map" ? alias.get("model") : alias;
    const effect = `calls to ${quoteName(alias)} will fail`;
    if (target?.text !== undefined) yield* check(target, effect);
    else yield error("wrong_type", alias, `An alias must name one model, or ${effect}. Write it as \`alias: model\`.`);
  }
}

export function* checkNames(config: Field): Faults {
  yield* aliasFaults(config);
  const credentials = config.list("credential_list").map((item) => item.get("credential_name"));
  const checkCredential = nameCheck(config, "credential", credentials);
  for (const model of config.list("model_list")) {
    const credential = model.get("litellm_params", "litellm_credential_name");
    if (credential) yield* checkCredential(credential, "this model will be called without its key");
  }
}
