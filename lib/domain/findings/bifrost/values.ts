import type { Field } from "@/lib/domain/document/field";
import { addressProblem } from "@/lib/domain/findings/addresses";
import { error, quote, quoteName, warning, type Faults } from "@/lib/domain/findings/finding";
import { foreignReference } from "@/lib/domain/findings/foreign-references";
import { providersIn } from "./providers";
import { entries, isOff, isReference, lowerName, plain, read } from "./reading";

/** Prose, patterns and what is handed to another program, where a `$` means something else. */
const FREE_TEXT =
  /^(?:description|cel_expression|query|patterns|rules|stdio_config|password_command|_.*)$|prompt|template$/;
/** Bifrost adds `/v1/…` itself for these. */
const ADD_VERSION = ["openai", "anthropic", "ollama", "mistral", "groq", "cerebras", "sgl", "openrouter", "xai"];

export function* references(field: Field): Faults {
  for (const inner of [...field.fields, ...field.items]) {
    if (FREE_TEXT.test(lowerName(inner))) continue;
    yield* references(inner);
    const text = inner.type === "string" ? plain(inner) : undefined;
    if (text === undefined || text.startsWith("regex:")) continue;
    const foreign = foreignReference(text, "bifrost");
    if (foreign) {
      const unless = foreign.isTemplate ? "Unless something fills it in first, " : "";
      const message = `${unless}Bifrost will take this reference for the value itself. Write ${quote(`env.${foreign.variable}`)}.`;
      yield (foreign.isTemplate ? warning : error)("foreign_reference", inner, message);
    } else if (/^Bearer env\.\w+$/i.test(text)) {
      const message =
        "Bifrost looks up `env.` only at the start of a value, so it will send this as it is. Put `Bearer` into the variable.";
      yield error("foreign_reference", inner, message);
    }
  }
}

function* address(at: Field | undefined, effect: string, report = error, schemes?: string[]): Faults {
  const text = at?.type === "string" ? plain(at) : undefined;
  if (!at || !text || isReference(text) || foreignReference(text)) return;
  const problem = addressProblem(text, schemes);
  if (problem) yield report("invalid_address", at, `${quoteName(at)} ${problem}, so ${effect}. Write a whole URL.`);
}

function* baseUrl(provider: Field): Faults {
  const at = read(provider, "network_config", "base_url");
  const text = plain(at);
  if (!at || !text) return;
  yield* address(at, `requests to ${quote(lowerName(provider))} will fail`);
  const custom = read(provider, "custom_provider_config");
  const base = plain(custom, "base_provider_type") ?? lowerName(provider);
  if (/\/v1\/?$/.test(text) && ADD_VERSION.includes(base) && !read(custom, "request_path_overrides"))
    yield warning(
      "invalid_address",
      at,
      "Bifrost adds `/v1` to `base_url` itself, so requests will go to `/v1/v1`. Leave it off.",
    );
  if (text.startsWith("env."))
    yield warning(
      "invalid_address",
      at,
      "Most releases of Bifrost do not look up `env.` in `base_url`, and requests then fail. Write the URL itself.",
    );
}

export function* addresses(config: Field): Faults {
  for (const provider of providersIn(config)) {
    yield* baseUrl(provider);
    for (const settings of entries(provider, "keys").flatMap((key) => key.fields)) {
      if (/^(?:azure|vllm|ollama|sgl)_key_config$/.test(lowerName(settings)))
        yield* address(read(settings, "endpoint") ?? read(settings, "url"), "requests with this key will fail");
    }
    // A proxy may be given as a bare host and port.
    const proxy = read(provider, "proxy_config", "url");
    if (plain(proxy)?.includes("//"))
      yield* address(proxy, "the proxy is likely not to be reached", warning, ["http", "https", "socks5", "socks5h"]);
  }
  for (const client of entries(config, "mcp", "client_configs")) {
    if (["http", "sse"].includes(plain(client, "connection_type") ?? ""))
      yield* address(read(client, "connection_string"), "Bifrost will not connect to this MCP server");
  }
  for (const plugin of entries(config, "plugins")) {
    if (plain(plugin, "name") === "otel" && !isOff(plugin) && plain(plugin, "config", "protocol") === "http")
      yield* address(read(plugin, "config", "collector_url"), "no trace will be sent");
  }
  for (const provider of entries(config, "guardrails_config", "guardrail_providers")) {
    for (const name of ["analyzer_url", "endpoint", "base_url"])
      yield* address(read(provider, "config", name), "this guardrail is likely to fail", warning);
  }
}
