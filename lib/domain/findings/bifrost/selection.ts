import type { Field } from "@/lib/domain/document/field";
import { quote, warning, type Faults } from "@/lib/domain/findings/finding";
import { providersIn } from "./providers";
import { called, entries, governed, plain, providerConfigsIn, read } from "./reading";

/** Lets thirds be written as 0.33. */
const SUM_TOLERANCE = 0.011;

function readWeight(item: Field): number | undefined {
  const weight = read(item, "weight");
  return weight?.type === "number" && !weight.isSealed ? Number(weight.text) : undefined;
}

const listModels = (key: Field): string[] => read(key, "models")?.items.flatMap((model) => model.text ?? []) ?? [];

function* keyWeights(keys: Field[]): Faults {
  const served = (key: Field): string => listModels(key).sort().join();
  const weighted = new Set(keys.filter((key) => (readWeight(key) ?? 0) >= 0.01).map(served));
  for (const key of keys) {
    const weight = readWeight(key) ?? 0;
    // A written 0 is how a key is kept in reserve.
    const isLikelyMistake = !read(key, "weight") || (weight > 0 && weight < 0.01);
    if (!isLikelyMistake || !weighted.has(served(key))) continue;
    const message = `Bifrost counts the weight of ${called("key", key)} as 0, so the provider's other keys will get all the traffic. Give it a \`weight\` of at least 0.01.`;
    yield warning("invalid_weight", read(key, "weight") ?? key, message);
  }
}

export function* weights(config: Field): Faults {
  const keyLists = providersIn(config).map((provider) => entries(provider, "keys"));
  const rules = governed(config, "routing_rules");
  const targets = rules.flatMap((rule) => entries(rule, "targets"));
  for (const item of [...keyLists.flat(), ...providerConfigsIn(config), ...targets]) {
    const message =
      "A negative `weight` is not a share, so Bifrost will not split the traffic as written. Use 0 or more.";
    if ((readWeight(item) ?? 0) < 0) yield warning("invalid_weight", read(item, "weight") ?? item, message);
  }
  for (const keys of keyLists) yield* keyWeights(keys);
  for (const rule of rules) {
    const shares = entries(rule, "targets").map((target) => readWeight(target) ?? NaN);
    const sum = shares.reduce((total, share) => total + share, 0);
    if (shares.length === 0 || !shares.every((share) => share >= 0) || Math.abs(sum - 1) <= SUM_TOLERANCE) continue;
    const message = `The weights of ${called("routing rule", rule)} do not add up to 1, so Bifrost will scale them, and its console will refuse to save the rule. Make them add up to 1.`;
    yield warning("invalid_weight", read(rule, "targets") ?? rule, message);
  }
}

/** An empty list allowed everything before Bifrost 1.5, so this speaks only when the file was written for a later one. */
export function* emptyAllowLists(config: Field): Faults {
  const keys = providersIn(config).flatMap((provider) => entries(provider, "keys"));
  const version = plain(config, "version");
  const isForNewer =
    version === "2" || read(config, "source_of_truth") || keys.some((key) => listModels(key).includes("*"));
  if (version === "1" || !isForNewer) return;
  const configs = providerConfigsIn(config);
  for (const { items, name, effect } of [
    { items: keys, name: "models", effect: "this key will serve no model" },
    { items: configs, name: "allowed_models", effect: "the virtual key may use no model of this provider" },
    { items: configs, name: "key_ids", effect: "the virtual key may use no key of this provider" },
  ]) {
    for (const item of items) {
      const list = read(item, name);
      if (list ? list.type !== "list" || list.items.length > 0 : name === "key_ids" && read(item, "allowed_keys"))
        continue;
      const message = `From Bifrost 1.5 an empty or missing ${quote(name)} allows nothing, so ${effect}. Write \`["*"]\` to allow all.`;
      yield warning("missing_field", list ?? item, message);
    }
  }
}
