import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteName, warning, type Faults } from "@/lib/domain/findings/finding";
import { closestAmong, didYouMean } from "@/lib/domain/findings/spelling";
import { WILL_NOT_START } from "./sections";
import { oneOrMany, plainText } from "./values";
import { CALLBACKS, LEGACY_CALLBACKS } from "./vocabulary";

const CALLBACK_LISTS = ["callbacks", "success_callback", "failure_callback"];

const HOOKS = ["custom_auth", "custom_key_generate", "custom_sso", "custom_ui_sso_sign_in_handler"];
const SILENT = "nothing will be sent to it";

/** The callbacks that the file itself sets up. LiteLLM skips one that lacks an endpoint or headers. */
function ownCallbacks(config: Field): Field[] {
  const settings = config.get("callback_settings")?.fields ?? [];
  return settings.filter((callback) => callback.get("callback_type")?.text === "generic_api");
}

function* nameFaults(config: Field, list: Field): Faults {
  const isStrict = list.name === "callbacks";
  const own = ownCallbacks(config).map(({ name = "" }) => name);
  const known = new Set([...CALLBACKS, ...own, ...(isStrict ? [] : LEGACY_CALLBACKS)]);
  const suggest = closestAmong(known);
  const effect = isStrict ? WILL_NOT_START : SILENT;
  for (const item of list.items) {
    const name = plainText(item);
    if (name === "generic_api")
      yield warning(
        "no_effect",
        item,
        "`generic_api` sends nothing unless LiteLLM's enterprise package is installed. Name a callback of your own here, and give it `callback_type: generic_api` under `callback_settings`.",
      );
    if (name === undefined || known.has(name) || name.includes(".")) continue;
    const meant = suggest(name);
    const advice = LEGACY_CALLBACKS.has(name)
      ? "Move it to `success_callback`."
      : didYouMean(meant, "Unless yours is a newer release that has it, set it up under `callback_settings`.");
    const isCertain = (meant !== undefined || LEGACY_CALLBACKS.has(name)) && config.list("include").length === 0;
    yield (isCertain ? error : warning)(
      "unknown_value",
      item,
      `${quote(name)} is not one of LiteLLM's ${quoteName(list)}, so ${effect}. ${advice}`,
    );
  }
}

/** LiteLLM loads an object from a file of the team's own, by the name `file.object`. */
function* codeFaults(config: Field): Faults {
  const hooks = HOOKS.flatMap((name) => config.get("general_settings", name) ?? []);
  const callbacks = CALLBACK_LISTS.flatMap((name) => oneOrMany(config.get("litellm_settings", name)));
  for (const field of [...hooks, ...callbacks]) {
    const name = plainText(field);
    if (name?.endsWith(".py") || (name && !name.includes(".") && hooks.includes(field)))
      yield error(
        "unknown_value",
        field,
        `${quote(name)} names no object in a file, so ${WILL_NOT_START}. Write it as \`file.object\`, without \`.py\`.`,
      );
  }
}

export function* checkCallbacks(config: Field): Faults {
  yield* codeFaults(config);
  for (const list of CALLBACK_LISTS.flatMap((name) => config.get("litellm_settings", name) ?? [])) {
    const isStrict = list.name === "callbacks";
    // `callbacks` may also be the name of one object in a file of the team's own.
    if (list.type === "string" && !(isStrict && list.text?.includes(".")))
      yield error(
        "wrong_type",
        list,
        `${quoteName(list)} must be a list, or ${isStrict ? WILL_NOT_START : SILENT}. Put it in brackets.`,
      );
    yield* nameFaults(config, list);
  }
  for (const callback of ownCallbacks(config))
    for (const key of ["endpoint", "headers"].filter((name) => !callback.get(name)))
      yield error("missing_field", callback, `LiteLLM cannot set this callback up without ${quote(key)}. Add it.`);
}
