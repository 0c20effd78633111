import type { Field } from "@/lib/domain/document/field";
import { soleMarkerId } from "@/lib/domain/document/markers";
import { addressProblem, WEB_SCHEMES } from "@/lib/domain/findings/addresses";
import { error, quoteName, warning, type Faults } from "@/lib/domain/findings/finding";
import { foreignReference } from "@/lib/domain/findings/foreign-references";

const BASES = ["api_base", "base_url"];

const FAILS = "calls to it will fail";

function addressesIn(config: Field): (Field | undefined)[] {
  const holders = [
    ...config.list("model_list").map((model) => model.get("litellm_params")),
    ...config.list("credential_list").map((credential) => credential.get("credential_values")),
    ...config.list("guardrails").map((guardrail) => guardrail.get("litellm_params")),
  ];
  return [
    ...holders.flatMap((holder) => BASES.map((name) => holder?.get(name))),
    ...config.list("general_settings", "pass_through_endpoints").map((endpoint) => endpoint.get("target")),
    ...(config.get("mcp_servers")?.fields.map((server) => server.get("url")) ?? []),
    ...(config.get("callback_settings")?.fields.map((callback) => callback.get("endpoint")) ?? []),
  ];
}

function readableText(field: Field | undefined): string | undefined {
  const text = field?.type === "string" ? field.text : undefined;
  return !text || soleMarkerId(text) || text.includes("os.environ/") || foreignReference(text) ? undefined : text;
}

export function* checkAddresses(config: Field): Faults {
  // Its host may be a socket, or several hosts, so only its scheme is checked.
  const database = config.get("general_settings", "database_url");
  if (database && !/^postgres(?:ql)?:\/\//.test(readableText(database) ?? "postgres://"))
    yield error(
      "invalid_address",
      database,
      "`database_url` does not start with postgresql://, so LiteLLM will not reach its database. It takes only Postgres.",
    );
  for (const field of addressesIn(config)) {
    const text = readableText(field);
    if (!field || !text) continue;
    // A pass-through endpoint may lead to code of the team's own.
    if (field.name === "target" && /^[\w/]+(?:\.\w+)+$/.test(text)) continue;
    const schemes = BASES.includes(field.name ?? "") && /^wss?:/.test(text) ? ["ws", "wss"] : WEB_SCHEMES;
    const [name, problem] = [quoteName(field), addressProblem(text, schemes)];
    if (problem)
      yield error(
        "invalid_address",
        field,
        `${name} ${problem}, so ${FAILS}. Write it as ${schemes.at(-1)}://host/path.`,
      );
    else if (field.parent?.get("model")?.text?.startsWith("openai/") && /\/chat\/completions\/?$/.test(text))
      yield warning(
        "invalid_address",
        field,
        `LiteLLM adds /chat/completions to ${name} by itself, so ${FAILS}. End it before that.`,
      );
  }
}
