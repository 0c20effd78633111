import { trackRepeats } from "@/lib/domain/collections";
import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteChoices, warning, type Faults } from "@/lib/domain/findings/finding";
import { closest, didYouMean } from "@/lib/domain/findings/spelling";
import { called, entries, hasNoStore, isWhole, lacks, lowerName, plain, read } from "./reading";
import { BASE_PROVIDERS, PROVIDERS } from "./vocabulary";

const OTHER_NAMES = new Map(Object.entries({ google: "gemini", claude: "anthropic", aws: "bedrock", grok: "xai" }));
/** These can sign in some other way than with a key's `value`, or need not at all. */
const VALUE_OPTIONAL = ["azure", "bedrock", "bedrock_mantle", "vertex", "vllm", "ollama", "sgl"];
const SELF_HOSTED = ["ollama", "sgl"];
const KEY_SETTINGS = new Map(Object.entries({ azure: ["endpoint"], vertex: ["project_id", "region"], vllm: ["url"] }));

export const providersIn = (config: Field): Field[] =>
  read(config, "providers")?.fields.filter((provider) => provider.type === "map") ?? [];

function* kind(provider: Field): Faults {
  const name = lowerName(provider);
  const custom = read(provider, "custom_provider_config");
  if (!custom) {
    if (PROVIDERS.has(name)) return;
    const nearest = closest(name, PROVIDERS) ?? OTHER_NAMES.get(name);
    const meant = nearest ?? name.split(/[-_ ]/).find((word) => PROVIDERS.has(word));
    const advice = didYouMean(meant, "For a provider of your own, add `custom_provider_config`.");
    const message = `Bifrost has no provider called ${quote(name)}, so requests to it will fail. ${advice}`;
    yield (meant ? error : warning)("unknown_value", provider, message);
    return;
  }
  const base = read(custom, "base_provider_type");
  const text = plain(base);
  const advice = didYouMean(closest(text ?? "", BASE_PROVIDERS), `Use ${quoteChoices(BASE_PROVIDERS)}.`);
  if (custom.type === "map" && lacks(base))
    yield error(
      "missing_field",
      custom,
      `Without \`base_provider_type\`, Bifrost cannot set up ${quote(name)}. ${advice}`,
    );
  else if (base && text && !BASE_PROVIDERS.includes(text)) {
    const message = `Bifrost cannot base a provider on ${quote(text)}, so requests to ${quote(name)} will fail. ${advice}`;
    yield (PROVIDERS.has(text) ? warning : error)("unknown_value", base, message);
  }
}

function* credentials(provider: Field, config: Field): Faults {
  const name = lowerName(provider);
  const base = plain(provider, "custom_provider_config", "base_provider_type") ?? name;
  const keys = entries(provider, "keys");
  if (SELF_HOSTED.includes(base)) {
    if (lacks(provider, "network_config", "base_url") && !keys.some((key) => read(key, `${base}_key_config`))) {
      const message = `${quote(name)} has no address, so requests to it will fail. Set \`network_config.base_url\`, or \`${base}_key_config.url\` on a key.`;
      yield warning("missing_field", provider, message);
    }
    return;
  }
  if (read(provider, "custom_provider_config", "is_key_less")?.isOn) return;
  const list = read(provider, "keys");
  if (!list || (list.type === "list" && list.items.length === 0)) {
    const message = `${quote(name)} has no keys in this file, so Bifrost has none from it to send requests with. Add one under \`keys\`.`;
    yield (isWhole(config, provider) ? error : warning)("missing_field", provider, message);
  }
  for (const key of keys) {
    if (read(key, "enabled")?.isOn === false) continue;
    const signsInOtherwise = key.fields.some((field) => lowerName(field).endsWith("_key_config"));
    if (lacks(key, "value") && !VALUE_OPTIONAL.includes(base) && !signsInOtherwise) {
      const message = `Bifrost will never use ${called("key", key)}, because it has no \`value\`. Give it one, such as \`env.NAME\`.`;
      yield error("missing_field", key, message);
    }
    for (const setting of KEY_SETTINGS.get(base) ?? []) {
      if (!lacks(key, `${base}_key_config`, setting)) continue;
      const message = `Requests with ${called("key", key)} will fail, because it has no \`${base}_key_config.${setting}\`. Add it.`;
      // Newer releases let each alias carry its own.
      yield (read(key, "aliases") ? warning : error)("missing_field", key, message);
    }
  }
}

/** The store matches keys by id and then by name, across all providers. */
function* sharedNames(providers: Field[]): Faults {
  const isRepeat = trackRepeats();
  for (const key of providers.flatMap((provider) => entries(provider, "keys"))) {
    for (const label of ["id", "name"]) {
      const [at, text] = [read(key, label), plain(key, label)];
      if (text === undefined && (label === "id" || !lacks(at))) continue;
      if (!isRepeat(`${label} ${text ?? ""}`)) continue;
      const effect = "so Bifrost's database will hold only one of them";
      yield at && text
        ? error(
            "duplicate_name",
            at,
            `Two keys have the ${label} ${quote(text)}, ${effect}. Give each its own, across all providers.`,
          )
        : warning("missing_field", key, `Several keys have no \`name\`, ${effect}. Name each key.`);
    }
  }
}

export function* providers(config: Field): Faults {
  const all = providersIn(config);
  for (const provider of all) {
    yield* kind(provider);
    yield* credentials(provider, config);
  }
  if (!hasNoStore(config)) yield* sharedNames(all);
}
