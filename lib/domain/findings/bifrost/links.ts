import type { Field } from "@/lib/domain/document/field";
import { error, quote, warning, type Fault, type Faults } from "@/lib/domain/findings/finding";
import { closestAmong, didYouMean } from "@/lib/domain/findings/spelling";
import { providersIn } from "./providers";
import { entries, governed, isReference, isWhole, lowerName, plain, providerConfigsIn, read } from "./reading";

type Link = (at: Field | undefined, name?: string) => Fault[];

const OWNERS = ["budget", "rate_limit", "team", "customer", "virtual_key", "model_config", "business_unit"];
const HOLDERS = ["budgets", "customers", "teams", "virtual_keys", "model_configs", "providers", "business_units"];

/** Returns a test of whether a field names one of the items of a section. */
function linkTo(config: Field, noun: string, section: Field | undefined, names: (Field | string | undefined)[]): Link {
  // A sealed name could be any name.
  if (names.some((name) => typeof name === "object" && name.isSealed)) return () => [];
  const known = new Set(names.flatMap((name) => (typeof name === "object" ? name.text : name) ?? []));
  const suggest = closestAmong(known);
  const isCertain = isWhole(config, section);
  return (at, name = plain(at)) => {
    if (!at || !name || name === "*" || known.has(name) || isReference(name)) return [];
    const effect = isCertain ? "Bifrost cannot apply it" : "Bifrost cannot apply it unless its database has one";
    const advice = didYouMean(/^\d+$/.test(name) ? undefined : suggest(name), `Add the ${noun}, or correct the name.`);
    const message = `This file has no ${noun} ${quote(name)}, so ${effect}. ${advice}`;
    return [(isCertain ? error : warning)("dangling_name", at, message)];
  };
}

function linkToList(config: Field, noun: string, path: string[], label = "id"): Link {
  const names = entries(config, ...path).map((item) => read(item, label));
  return linkTo(config, noun, read(config, ...path), names);
}

const each = (list: Field | undefined, link: Link): Fault[] => list?.items.flatMap((item) => link(item)) ?? [];

function* owners(config: Field): Faults {
  const holders = [...HOLDERS.flatMap((list) => governed(config, list)), ...providerConfigsIn(config)];
  const scoped = [...governed(config, "routing_rules"), ...governed(config, "model_configs")];
  for (const kind of OWNERS) {
    const link = linkToList(config, kind.replace("_", " "), ["governance", `${kind}s`]);
    for (const holder of holders)
      yield* [...link(read(holder, `${kind}_id`)), ...each(read(holder, `${kind}_ids`), link)];
    for (const item of scoped) if (plain(item, "scope") === kind) yield* link(read(item, "scope_id"));
  }
}

function* destinations(config: Field): Faults {
  const [section, providers] = [read(config, "providers"), providersIn(config)];
  // With none in the file, Bifrost sets providers up from the environment.
  if (providers.length === 0) return;
  const toProvider = linkTo(config, "provider", section, providers.map(lowerName));
  const keys = providers.flatMap((provider) => entries(provider, "keys"));
  const keyNames = keys.flatMap((key) => [read(key, "id"), read(key, "name")]);
  const toKey = linkTo(config, "provider key", section, keyNames);
  const rules = governed(config, "routing_rules");
  const users = [
    ...providerConfigsIn(config),
    ...governed(config, "model_configs"),
    ...rules.flatMap((rule) => entries(rule, "targets")),
  ];
  for (const user of users) {
    // A virtual key that brings keys of its own adds their provider.
    if (entries(user, "keys").length > 0) continue;
    yield* toProvider(read(user, "provider"), plain(user, "provider")?.toLowerCase());
    yield* toKey(read(user, "key_id"));
    for (const list of ["key_ids", "allowed_keys"]) yield* each(read(user, list), toKey);
  }
  for (const limits of governed(config, "providers"))
    yield* toProvider(read(limits, "name"), plain(limits, "name")?.toLowerCase());
  for (const fallback of rules.flatMap((rule) => read(rule, "fallbacks")?.items ?? [])) {
    const provider = /^([^/]+)\//.exec(plain(fallback) ?? "")?.[1];
    if (provider) yield* toProvider(fallback, provider.toLowerCase());
  }
}

/** Ids and names that name nothing. */
export function* links(config: Field): Faults {
  yield* owners(config);
  yield* destinations(config);
  const toClient = linkToList(config, "MCP client", ["mcp", "client_configs"], "name");
  for (const key of governed(config, "virtual_keys"))
    for (const grant of entries(key, "mcp_configs")) yield* toClient(read(grant, "mcp_client_name"));
  const toGuardrail = linkToList(config, "guardrail provider", ["guardrails_config", "guardrail_providers"]);
  for (const rule of entries(config, "guardrails_config", "guardrail_rules"))
    yield* each(read(rule, "provider_config_ids"), toGuardrail);
}
