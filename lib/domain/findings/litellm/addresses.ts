import type { Field } from "@/lib/domain/document/field";
import { soleMarkerId } from "@/lib/domain/document/markers";
import { addressProblem } from "@/lib/domain/findings/addresses";
import { error, quote, warning, type Fault } from "@/lib/domain/findings/finding";
import { foreignReference } from "@/lib/domain/findings/foreign-references";

const WEB = ["http", "https"];
const BASES = ["api_base", "base_url"];

type Address = { field: Field | undefined; schemes: string[]; effect: string };

function* addressesIn(config: Field): Generator<Address, void> {
  const holders = [
    ...config.list("model_list").map((model) => model.get("litellm_params")),
    ...config.list("credential_list").map((credential) => credential.get("credential_values")),
    ...config.list("guardrails").map((guardrail) => guardrail.get("litellm_params")),
  ];
  const web = [
    ...config.list("general_settings", "pass_through_endpoints").map((endpoint) => endpoint.get("target")),
    ...(config.get("mcp_servers")?.fields.map((server) => server.get("url")) ?? []),
    ...(config.get("callback_settings")?.fields.map((callback) => callback.get("endpoint")) ?? []),
  ];
  const effect = "calls to it will fail";
  for (const holder of holders)
    for (const name of BASES) {
      const field = holder?.get(name);
      yield { field, schemes: /^wss?:/.test(field?.text ?? "") ? ["ws", "wss"] : WEB, effect };
    }
  for (const field of web) yield { field, schemes: WEB, effect };
}

function readableText(field: Field | undefined): string | undefined {
  const text = field?.type === "string" ? field.text : undefined;
  return !text || soleMarkerId(text) || text.includes("os.environ/") || foreignReference(text) ? undefined : text;
}

export function* checkAddresses(config: Field): Generator<Fault, void> {
  // Its host may be a socket, or several hosts, so only its scheme is checked.
  const database = config.get("general_settings", "database_url");
  if (database && !/^postgres(?:ql)?:\/\//.test(readableText(database) ?? "postgres://"))
    yield error(
      "invalid_address",
      database,
      "`database_url` does not start with postgresql://, so LiteLLM will not reach its database. It takes only Postgres.",
    );
  for (const { field, schemes, effect } of addressesIn(config)) {
    const text = readableText(field);
    if (!field || !text) continue;
    // A pass-through endpoint may lead to code of the team's own.
    if (field.name === "target" && /^[\w/]+(?:\.\w+)+$/.test(text)) continue;
    const [name, problem] = [quote(field.name ?? ""), addressProblem(text, schemes)];
    if (problem)
      yield error(
        "invalid_address",
        field,
        `${name} ${problem}, so ${effect}. Write it as ${schemes.at(-1)}://host/path.`,
      );
    else if (field.parent?.get("model")?.text?.startsWith("openai/") && /\/chat\/completions\/?$/.test(text))
      yield warning(
        "invalid_address",
        field,
        `LiteLLM adds /chat/completions to ${name} by itself, so ${effect}. End it before that.`,
      );
  }
}
