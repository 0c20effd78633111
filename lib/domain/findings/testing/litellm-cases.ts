/**
 * Model-labelled configs, each with its findings and with what LiteLLM does when it is started on it. The unit tests hold
 * the findings, and `npm run test:real` holds the outcomes. A host that starts with "down." always answers 500.
 */
const model = (name = "chat", host = "llm") => `  - model_name: ${name}
    litellm_params:
      model: openai/gpt-4o
      api_base: https://${host}.example.com/v1
      api_key: sample-provider-key
`;
const ACCESS = "general_settings:\n  master_key: sk-sample-master\n";
const GUARDRAIL = `guardrails:
  - guardrail_name: words
    litellm_params:
      guardrail: litellm_content_filter
      mode: pre_call
      default_on: true
      blocked_words:
        - { keyword: forbidden, action: BLOCK }
`;

export const PLAIN = `model_list:\n${model()}${ACCESS}`;
const GUARDED = PLAIN + GUARDRAIL;
const FAILING = `model_list:\n${model("chat", "down")}${model("spare")}${ACCESS}router_settings:\n  num_retries: 0\n`;

function edited(text, from, to) {
  if (!text.includes(from)) throw new Error(`The sample has no ${from}`);
  return text.replace(from, () => to);
}
const plain = (from, to) => edited(PLAIN, from, to);
const guarded = (from, to) => edited(GUARDED, from, to);
const param = (line) => plain("      api_key", `      ${line}\n      api_key`);
const beside = (line) => plain("    litellm_params", `    ${line}\n    litellm_params`);
const pattern = (fields) => `${GUARDED}      patterns:\n        - { action: BLOCK, ${fields} }\n`;
const settings = (line) => `${PLAIN}litellm_settings:\n  ${line}\n`;
const router = (line) => `${PLAIN}router_settings:\n  ${line}\n`;

const P = "model_list[chat].litellm_params";
const G = "guardrails[words].litellm_params";
const F = "router_settings.fallbacks";

// prettier-ignore
export const LITELLM_CASES = [
  ["one model", PLAIN, "works"],
  ["a guardrail", GUARDED, "guards"],
  ["a mode in capitals", guarded("pre_call", "[PRE_CALL, post_call]"), "guards"],
  ["a switch in quotes that is converted", guarded("default_on: true", 'default_on: "yes"'), "guards"],
  ["a limit in quotes", param('rpm: "100"'), "works"],
  ["a limit with underscores", param("tpm: 1_000_000"), "works"],
  ["a price in a form that PyYAML reads as text", param("input_cost_per_token: 1e-6"), "works"],
  ["a provider's own parameters", param("top_k: 5\n      min_p: 0.1"), "works"],
  ["a date in quotes", param('api_version: "2024-10-21"'), "works"],
  ["a date tagged as text", param("api_version: !!str 2024-10-21"), "works"],
  ["a numeric id", beside("model_info: { id: 1, team: search }"), "works"],
  ["a known model without its provider", plain("openai/gpt-4o", "gpt-4o"), "works"],
  ["a section that only holds an anchor", `litellm_params: &shared\n  rpm: 5\n${param("<<: *shared")}`, "works"],
  ["a fallback", `${FAILING}  fallbacks: [{ chat: [spare] }]`, "works"],
  ["a default fallback", `${FAILING}  default_fallbacks: [spare]`, "works"],
  ["a fallback to a wildcard", `${edited(FAILING, "name: spare", "name: spare/*")}  fallbacks: [{ chat: [spare/x] }]`, "works"],
  ["a fallback to an id", `${edited(FAILING, "name: spare", "name: spare\n    model_info: { id: eu }")}  fallbacks: [{ chat: [eu] }]`, "works"],
  ["an alias as a mapping", `${plain("name: chat", "name: real")}router_settings:\n  model_group_alias: { chat: { model: real, hidden: true } }`, "works"],
  ["a valid pattern in Python's syntax", pattern("pattern_type: regex, name: id, pattern: '(?P<id>[)\\]]\\d+)'"), "guards"],
  ["a policy", `${GUARDED}policies: { base: { guardrails: { add: [words] } } }\npolicy_attachments: [{ policy: base, scope: "*" }]`, "guards"],

  ["an empty item", plain("general_settings", "  -\ngeneral_settings"), "crashes", "error wrong_type model_list[1]"],
  ["an empty model_info", beside("model_info:"), "crashes", "error wrong_type model_list[chat].model_info"],
  ["no model", plain("      model: openai/gpt-4o\n", ""), "crashes", `error missing_field ${P}`],
  ["a credential without its info", `${PLAIN}credential_list: [{ credential_name: main, credential_values: {} }]`, "crashes", "error missing_field credential_list[main]"],
  ["a guardrail without a mode", guarded("      mode: pre_call\n", ""), "crashes", `error missing_field ${G}`],
  ["a guardrail without a name", guarded("guardrail_name: words\n    ", ""), "crashes", "error missing_field guardrails[0]"],
  ["a blocked word without an action", guarded(", action: BLOCK", ""), "crashes", `error missing_field ${G}.blocked_words[0]`],
  ["an endpoint without a path", `${PLAIN}  pass_through_endpoints: [{ target: "https://llm.example.com" }]`, "crashes", "error missing_field general_settings.pass_through_endpoints[0]"],

  ["a misspelt required key", plain("litellm_params", "litellm_parmas"), "crashes", "error misspelt_key model_list[chat].litellm_parmas"],
  ["another tool's word for a key", plain("model_name", "name"), "crashes", "error misspelt_key model_list[chat].name"],
  ["a key in camel case", plain("api_key", "apiKey"), "sends another key", `error misspelt_key ${P}.apiKey`],
  ["a hyphen in a section", plain("general_settings", "general-settings"), "is open", "error misspelt_key general-settings"],
  ["a master key at the top", plain("general_settings:\n  ", ""), "is open", "error misplaced_key master_key"],
  ["a master key both misspelt and misplaced", plain("general_settings:\n  master_key", "litellm_settings:\n  masterKey"), "is open", "error misplaced_key litellm_settings.masterKey"],
  ["an indented section", PLAIN + GUARDRAIL.replace(/^/gm, "  "), "does not guard", "error misplaced_key general_settings.guardrails"],
  ["guardrails in the older form's place", `${PLAIN}litellm_settings:\n${GUARDRAIL.replace(/^/gm, "  ")}`, "crashes", "error misplaced_key litellm_settings.guardrails"],
  ["default_on beside its parameters", guarded("      default_on: true\n", "") + "    default_on: true\n", "does not guard", "error misplaced_key guardrails[words].default_on"],
  ["swapped letters in a limit", param("rmp: 5"), "works", `warning misspelt_key ${P}.rmp`],
  ["a setting of the router elsewhere", settings("routing_strategy: least-busy"), "works", "warning misplaced_key litellm_settings.routing_strategy"],
  ["a setting that the router refuses", router("health_check_interval: 60"), "crashes", "error misplaced_key router_settings.health_check_interval"],

  ["a provider in capitals", plain("openai/", "OpenAI/"), "drops the model", `error unknown_value ${P}.model`],
  ["another tool's name for a provider", plain("openai/", "google/"), "drops the model", `error unknown_value ${P}.model`],
  ["a provider that only a later release could have", plain("openai/", "brand_new/"), "drops the model", `warning unknown_value ${P}.model`],
  ["a misspelt provider that is named apart", param("custom_llm_provider: opeani"), "drops the model", `error unknown_value ${P}.custom_llm_provider`],
  ["an unknown model without its provider", plain("openai/gpt-4o", "our-model"), "drops the model", `warning unknown_value ${P}.model`],
  ["a misspelt model without its provider", plain("openai/gpt-4o", "gpt4o"), "drops the model", `warning unknown_value ${P}.model`],
  ["a strategy with an underscore", router("routing_strategy: least_busy"), "crashes", "error unknown_value router_settings.routing_strategy"],
  ["an unknown cache", settings("cache: true\n  cache_params: { type: memory }"), "crashes", "error unknown_value litellm_settings.cache_params.type"],
  ["an unknown secret manager", `${PLAIN}  key_management_system: aws_secrets_manager`, "crashes", "error unknown_value general_settings.key_management_system"],
  ["an unknown transport", `${PLAIN}mcp_servers: { docs: { url: "https://mcp.example.com", transport: websocket } }`, "crashes", "error unknown_value mcp_servers.docs.transport"],
  ["a misspelt kind of guardrail", guarded("litellm_content_filter", "presido"), "crashes", `error unknown_value ${G}.guardrail`],
  ["a misspelt mode in a list", guarded("pre_call", "[pre_call, post-call]"), "crashes", `error unknown_value ${G}.mode[1]`],
  ["a mode that the kind lacks", guarded("pre_call", "logging_only"), "crashes", `warning unknown_value ${G}.mode`],
  ["an unknown action", guarded("BLOCK", "DENY"), "crashes", `error unknown_value ${G}.blocked_words[0].action`],
  ["a misspelt built-in pattern", pattern("pattern_type: prebuilt, pattern_name: us_snn"), "crashes", `error unknown_value ${G}.patterns[0].pattern_name`],
  ["an invalid pattern", pattern("pattern_type: regex, name: id, pattern: '([a-z]+'"), "crashes", `error invalid_pattern ${G}.patterns[id].pattern`],
  ["a callback of the other list", settings("callbacks: [sentry]"), "crashes", "error unknown_value litellm_settings.callbacks[0]"],
  ["a callback that needs the enterprise package", settings("callbacks: [generic_api]"), "works", "warning no_effect litellm_settings.callbacks[0]"],

  ["a name that is read as a switch", plain("name: chat", "name: on"), "crashes", "error wrong_type model_list[0].model_name"],
  ["a name that is read as a date", plain("name: chat", "name: 2025-01-01"), "crashes", "error wrong_type model_list[2025-01-01].model_name"],
  ["a key that is read as a number", plain("sample-provider-key", "123456"), "drops the model", `error wrong_type ${P}.api_key`],
  ["a master key that is read as a number", plain("sk-sample-master", "123456"), "crashes", "error wrong_type general_settings.master_key"],
  ["a limit with a unit", param("tpm: 100k"), "drops the model", `error wrong_type ${P}.tpm`],
  ["a limit with a fraction", param("rpm: 0.5"), "drops the model", `error wrong_type ${P}.rpm`],
  ["a timeout with a unit", param("timeout: 30s"), "works", `warning wrong_type ${P}.timeout`],
  ["a weight in quotes", param('weight: "2"'), "fails calls", `error wrong_type ${P}.weight`],
  ["one tag without brackets", param("tags: free"), "drops the model", `error wrong_type ${P}.tags`],
  ["a word for a switch", guarded("default_on: true", "default_on: always"), "crashes", `error wrong_type ${G}.default_on`],
  ["a version that is read as a number", `${GUARDED}      guardrailVersion: 1\n`, "crashes", `error wrong_type ${G}.guardrailVersion`],
  ["false in quotes", settings('drop_params: "false"'), "works", "warning wrong_type litellm_settings.drop_params"],
  ["retries in words", edited(FAILING, "num_retries: 0", "num_retries: three"), "fails calls", "warning wrong_type router_settings.num_retries"],
  ["one callback without brackets", settings("callbacks: otel"), "crashes", "error wrong_type litellm_settings.callbacks"],
  ["an empty list of callbacks", settings("success_callback:"), "crashes", "error wrong_type litellm_settings.success_callback"],
  ["a list of names as fallbacks", `${FAILING}  fallbacks: [spare]`, "crashes", `error wrong_type ${F}[0]`],
  ["one fallback without brackets", `${FAILING}  fallbacks: [{ chat: spare }]`, "fails calls", `error wrong_type ${F}[0].chat`],

  ["a default fallback to nothing", `${FAILING}  default_fallbacks: [backup]`, "fails calls", "error dangling_name router_settings.default_fallbacks[0]"],
  ["an alias of an alias", `${plain("name: chat", "name: real")}router_settings:\n  model_group_alias: { chat: other, other: real }`, "fails calls", "error dangling_name router_settings.model_group_alias.chat"],
  ["a model's guardrail that is not there", edited(guarded("default_on: true", "default_on: false"), "      api_key", "      guardrails: [word]\n      api_key"), "does not guard", `error dangling_name ${P}.guardrails[0]`],
  ["a policy's guardrail that is not there", `${GUARDED}policies: { base: { guardrails: { add: [pii] } } }`, "crashes", "error dangling_name policies.base.guardrails.add[0]"],
  ["a policy's parent that is not there", `${GUARDED}policies: { base: { inherit: root } }`, "crashes", "error dangling_name policies.base.inherit"],
  ["an attachment of no policy", `${guarded("default_on: true", "default_on: false")}policies: { base: { guardrails: { add: [words] } } }\npolicy_attachments: [{ policy: bsae, scope: "*" }]`, "does not guard", "error dangling_name policy_attachments[0].policy"],
  ["fallbacks that the router's hide", `${FAILING}  fallbacks: [{ spare: [chat] }]\nlitellm_settings:\n  fallbacks: [{ chat: [spare] }]`, "fails calls", "warning no_effect litellm_settings.fallbacks"],

  ["an address without a scheme", plain("https://", ""), "fails calls", `error invalid_address ${P}.api_base`],
  ["an address with one slash", plain("https://", "https:/"), "fails calls", `error invalid_address ${P}.api_base`],
  ["a port that is no number", plain(".com/", ".com:port/"), "fails calls", `error invalid_address ${P}.api_base`],

  ["Bifrost's reference", plain("sample-provider-key", "env.PROVIDER_KEY"), "sends another key", `error foreign_reference ${P}.api_key`],
  ["Python's lookup", plain("sample-provider-key", 'os.environ["PROVIDER_KEY"]'), "sends another key", `error foreign_reference ${P}.api_key`],
  ["a misspelt reference", plain("sample-provider-key", "os.enviorn/PROVIDER_KEY"), "sends another key", `error foreign_reference ${P}.api_key`],
  ["the shell's reference", plain("sample-provider-key", "$PROVIDER_KEY"), "sends another key", `warning foreign_reference ${P}.api_key`],
  ["a template's reference", plain("sample-provider-key", '"{{ provider_key }}"'), "sends another key", `warning foreign_reference ${P}.api_key`],

  ["a master key that only the file's own variables set", `${plain("sk-sample-master", "os.environ/OURS")}environment_variables: { OURS: sk-sample-master }`, "is open", "warning open_proxy general_settings.master_key"],
  ["the usual variable in a file without general settings", plain(ACCESS, "environment_variables: { LITELLM_MASTER_KEY: sk-sample-master }"), "is open", "warning open_proxy "],
  ["a colon for the provider's slash", plain("openai/", "openai:"), "drops the model", `warning unknown_value ${P}.model`],
  ["a hook that names a file", `${PLAIN}  custom_auth: auth.py`, "crashes", "error unknown_value general_settings.custom_auth"],
  ["retries in words in a policy", router("retry_policy: { RateLimitErrorRetries: three }"), "crashes", "error wrong_type router_settings.retry_policy.RateLimitErrorRetries"],
  ["two kinds of reference in one", plain("sample-provider-key", "os.environ/${KEY}"), "fails calls", `error foreign_reference ${P}.api_key`],
  ["no master key", plain(ACCESS, ""), "is open", "warning open_proxy "],
  ["a master key with no value", plain(" sk-sample-master", ""), "is open", "error open_proxy general_settings.master_key"],
  ["a setting that needs a licence", `${PLAIN}  allowed_ips: [203.0.113.7]`, "crashes", "warning no_effect general_settings.allowed_ips"],
  ["a second list of guardrails", `${GUARDED}guardrails: []\n`, "does not guard", "error duplicate_key guardrails"],
].map(([name, text, outcome, ...findings]) => ({ name, text, outcome, findings }));
