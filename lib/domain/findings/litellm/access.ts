import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteName, warning, type Fault, type Faults } from "@/lib/domain/findings/finding";
import { closest } from "@/lib/domain/findings/spelling";
import { WILL_NOT_START } from "./sections";
import { isDate } from "./values";

const OTHER_WAYS_IN = ["custom_auth", "enable_jwt_auth", "enable_oauth2_auth", "enable_oauth2_proxy_auth"];
const LICENSED = ["allowed_ips", "enforced_params"];
const ADVICE = "Set `master_key: os.environ/LITELLM_MASTER_KEY` under `general_settings`.";

/** A master key under a wrong name, or in a wrong section, has a finding of its own. */
export function hasStrayKey(config: Field): boolean {
  return [config, ...config.fields].some((section) =>
    section.fields.some(({ name = "" }) => name === "master_key" || closest(name, ["master_key"])),
  );
}

function masterKeyFault(config: Field): Fault | undefined {
  const settings = config.get("general_settings");
  const key = settings?.written("master_key");
  if (key && key.type !== "null" && (key.type !== "string" || isDate(key)))
    return error(
      "wrong_type",
      key,
      `\`master_key\` is not read as text, so ${WILL_NOT_START} or will refuse it. Put it in quotes.`,
    );
  const variable = /^os\.environ\/(.+)/.exec(key?.text ?? "")?.[1];
  if (key && variable && config.get("environment_variables", variable))
    return warning(
      "open_proxy",
      key,
      `LiteLLM looks ${quote(variable)} up before it reads \`environment_variables\`, so the gateway will take callers who have no key, unless that is also set where it runs. Set it there, or write the key here.`,
    );
  if (key?.text || OTHER_WAYS_IN.some((name) => settings?.get(name) && settings.get(name)?.isOn !== false))
    return undefined;
  if (key?.type === "null")
    return error(
      "open_proxy",
      key,
      `\`master_key\` is empty, which overrides LITELLM_MASTER_KEY, so the gateway will take callers who have no key. ${ADVICE}`,
    );
  if (key) return error("missing_field", key, `\`master_key\` is empty text, which no caller can send. ${ADVICE}`);
  if (
    // LiteLLM looks again for the variable only when there are general settings.
    (config.get("environment_variables", "LITELLM_MASTER_KEY") && settings?.fields.length) ||
    config.list("include").length > 0 ||
    hasStrayKey(config)
  )
    return undefined;
  return warning(
    "open_proxy",
    settings ?? config,
    `The file has no \`master_key\`, so the gateway will take callers who have no key, unless LITELLM_MASTER_KEY is set where it runs. ${ADVICE}`,
  );
}

/** Who can call the proxy, and the settings of access that stop it from starting. */
export function* checkAccess(config: Field): Faults {
  const fault = masterKeyFault(config);
  if (fault) yield fault;
  const hasLicence = config.get("environment_variables", "LITELLM_LICENSE") !== undefined;
  for (const field of LICENSED.flatMap((name) => (hasLicence ? [] : (config.get("general_settings", name) ?? []))))
    yield warning(
      "no_effect",
      field,
      `${quoteName(field)} needs an enterprise licence, and ${WILL_NOT_START} unless LITELLM_LICENSE is set where it runs. Set that, or delete this.`,
    );
}
