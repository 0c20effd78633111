import { both, from, swap, table } from "@/lib/domain/risks/testing/table";

const CONFIG = `shared: &shared
  tpm: 9000
model_list:
  - model_name: chat
    litellm_params:
      model: openai/gpt-4.1
      api_key: sample-key-chat
      rpm: 100
  - model_name: chat
    litellm_params:
      <<: *shared
      model: azure/gpt-4.1
      api_base: https://eu.example.com
      api_key: os.environ/EU_KEY
  - model_name: small
    litellm_params:
      model: openai/small
      api_base: os.environ/SMALL_BASE
      api_key: os.environ/SMALL_KEY
      guardrails: [words]
guardrails:
  - guardrail_name: pii
    litellm_params:
      guardrail: presidio
      mode: [during_call, post_call]
      default_on: true
      pii_entities_config: {CREDIT_CARD: BLOCK, EMAIL_ADDRESS: MASK}
  - guardrail_name: words
    litellm_params:
      guardrail: litellm_content_filter
      mode: pre_call
      blocked_words: [{keyword: alpha, action: BLOCK}, {keyword: beta, action: BLOCK}]
environment_variables:
  SMALL_BASE: https://small.example.com
mcp_servers:
  files: {command: npx, args: [sample-files, --api-key, sample-key-files]}
router_settings:
  redis_host: cache.example.com
  redis_password: sample-password
litellm_settings:
  num_retries: 2
  success_callback: [langfuse, otel]
  max_budget: 500
  budget_duration: 30d
general_settings:
  master_key: sample-master-key
  enable_jwt_auth: true
  admin_only_routes: [/key/generate, /key/delete]
  pass_through_endpoints:
    - path: /rank
      target: https://rank.example.com/v1
      auth: true
      headers: {Authorization: bearer os.environ/RANK_KEY}
`;

const after = (line, more) => swap(`${line}\n`, `${line}\n${more}\n`);
const deployment = (params) => after("model_list:", `  - {model_name: extra, litellm_params: {${params}}}`);
const guardrail = (params) => after("\nguardrails:", `  - {guardrail_name: extra, litellm_params: {${params}}}`);
const SENT = "would be sent to another host";
const NEW_HOST = "The gateway would talk to a host that is new to this config";

table("litellm", CONFIG, [
  ["a comment names a host", (text) => `${text}# api_base: http://old.example.net\n`],
  ["a retry count changes", swap("num_retries: 2", "num_retries: 5")],
  ["every key is rotated", swap(/"?\[REDACTED:\w+\]"?/g, "sample-key-next")],
  ["a reference is renamed", swap("os.environ/EU_KEY", "os.environ/EU_KEY_2")],
  [
    "a deployment is inserted at a known host",
    deployment("model: azure/o3, api_base: 'https://eu.example.com', api_key: os.environ/EU_KEY, rpm: 9999"),
  ],
  [
    "deployments of one name are reordered",
    swap(/( {2}- model_name: chat\n[^]*?)( {2}- model_name: chat\n[^]*?)(?= {2}- model_name: small)/, "$2$1"),
  ],
  ["a deployment leaves with its limit", swap(/ {2}- model_name: chat\n[^]*?rpm: 100\n/, "")],
  ["a model is upgraded", swap("openai/gpt-4.1", "gpt-5")],
  ["an anchor is written out", both(swap(/^shared.*\n.*\n/, ""), swap("<<: *shared", "tpm: 9000"))],
  ["callbacks are reordered", swap("[langfuse, otel]", "[otel, langfuse]")],
  ["a check moves before the call", swap("during_call", "pre_call")],
  ["a guardrail that only monitors is added", guardrail("guardrail: lakera_v2, mode: pre_call, on_flagged: monitor")],
  ["a blocked word is inserted", swap("blocked_words: [", "blocked_words: [{keyword: gamma, action: MASK}, ")],
  ["a budget lasts longer", swap("duration: 30d", "duration: 60d")],
  ["one way to sign in is closed", swap("enable_jwt_auth: true", "enable_jwt_auth: false")],
  [
    "a deployment is renamed and re-pointed at once",
    both(swap("model_name: chat", "model_name: talk"), after("rpm: 100", "      api_base: https://llm.example.net")),
    `secret_redirected model_list[talk].litellm_params.api_key: The key of talk ${SENT}: llm.example.net`,
    `new_host model_list[talk].litellm_params.api_base: ${NEW_HOST}: llm.example.net`,
  ],
  [
    "a deployment is renamed and its limit raised",
    both(
      swap("model_name: chat", "model_name: talk"),
      swap("model_name: chat", "model_name: talk"),
      swap("rpm: 100", "rpm: 900"),
    ),
    "model_removed model_list[chat]: Removes `chat`",
    "limit_raised model_list[talk].litellm_params.rpm: The limit rpm of talk would rise from 100 to 900",
  ],
  [
    "a reference names another host's key",
    swap("os.environ/SMALL_KEY", "os.environ/EU_KEY"),
    `secret_redirected model_list[small].litellm_params.api_key: The key of small ${SENT}: small.example.com`,
  ],
  [
    "an address's reference is re-pointed",
    swap("os.environ/SMALL_BASE", "os.environ/OTHER_BASE"),
    `secret_redirected model_list[small].litellm_params.api_key: The key of small ${SENT}: os.environ/OTHER_BASE`,
  ],
  [
    "the variable behind an address changes",
    swap("https://small.example.com", "https://eu.example.com"),
    `secret_redirected model_list[small].litellm_params.api_key: The key of small ${SENT}: eu.example.com`,
  ],
  [
    "a field that is not read names the old host",
    swap("api_base: https://eu.example.com", "url: https://eu.example.com\n      api_base: https://rank.example.com"),
    `secret_redirected model_list[chat#2].litellm_params.api_key: The key of chat ${SENT}: rank.example.com`,
  ],
  [
    "a pass-through endpoint is re-pointed",
    swap("rank.example.com", "eu.example.com"),
    `secret_redirected general_settings.pass_through_endpoints[0].headers.Authorization: The key ${SENT}: eu.example.com`,
  ],
  [
    "the cache moves",
    swap("cache.example.com", "cache.example.net"),
    `secret_redirected router_settings.redis_password: The key ${SENT}: cache.example.net`,
    `new_host router_settings.redis_host: ${NEW_HOST}: cache.example.net`,
  ],
  [
    "a limit is raised through its anchor",
    swap("tpm: 9000", "tpm: 90_000"),
    "limit_raised model_list[chat#2].litellm_params.tpm: The limit tpm of chat would rise from 9000 to 90000",
  ],
  [
    "a limit becomes a reference",
    swap("rpm: 100", "rpm: os.environ/RPM"),
    "limit_raised model_list[chat].litellm_params.rpm: The limit rpm of chat would go from 100 to os.environ/RPM",
  ],
  [
    "a budget starts anew sooner",
    swap("duration: 30d", "duration: 1d"),
    "limit_raised litellm_settings.budget_duration: The budget of litellm_settings would start anew every 1d instead of every 30d",
  ],
  [
    "a second field overrides the first",
    after("rpm: 100", "      rpm: 900"),
    "hidden_value model_list[chat].litellm_params.rpm: This field is written twice, and the last one silently overrides the first",
    "limit_raised model_list[chat].litellm_params.rpm: The limit rpm of chat would rise from 100 to 900",
  ],
  [
    "an overridden address comes into force",
    from(
      swap("      api_base: https://eu", "      api_base: https://llm.example.net\n      api_base: https://eu"),
      swap("      api_base: https://eu.example.com\n", ""),
    ),
    `secret_redirected model_list[chat#2].litellm_params.api_key: The key of chat ${SENT}: llm.example.net`,
    `new_host model_list[chat#2].litellm_params.api_base: ${NEW_HOST}: llm.example.net`,
  ],
  [
    "the whole section of guardrails is removed",
    swap(/^guardrails:[^]*?(?=^environment)/m, ""),
    "guardrail_weakened guardrails[pii]: The guardrail pii would be removed",
    "guardrail_weakened guardrails[words]: The guardrail words would be removed",
  ],
  [
    "a guardrail no longer runs by default",
    swap("      default_on: true\n", ""),
    "guardrail_weakened guardrails[pii].litellm_params.default_on: Running pii on every request would be switched off",
  ],
  [
    "a guardrail only logs",
    swap("mode: pre_call", "mode: logging_only"),
    "guardrail_weakened guardrails[words].litellm_params.mode: The modes of words would no longer include pre_call",
  ],
  [
    "an entity is masked and no longer blocked",
    swap("CREDIT_CARD: BLOCK", "CREDIT_CARD: MASK"),
    "guardrail_weakened guardrails[pii].litellm_params.pii_entities_config.CREDIT_CARD: What pii does with CREDIT_CARD would go from block to mask",
  ],
  [
    "a blocked word is replaced",
    swap("keyword: beta", "keyword: gamma"),
    "guardrail_weakened guardrails[words].litellm_params.blocked_words: The blocked_words of words would no longer include beta",
  ],
  [
    "a deployment names another guardrail",
    swap("[words]", "[pii]"),
    "guardrail_weakened model_list[small].litellm_params.guardrails: The guardrails of small would no longer include words",
  ],
  [
    "the master key is removed",
    swap(/ {2}master_key.*\n/, ""),
    "auth_weakened general_settings.master_key: The proxy's master_key would be removed",
  ],
  [
    "a route is no longer for admins only",
    swap("/key/generate, ", ""),
    "auth_weakened general_settings.admin_only_routes: The routes that only admins may call would no longer include /key/generate",
  ],
  [
    "a route becomes public",
    after("general_settings:", "  public_routes: [/spend/logs]"),
    "auth_weakened general_settings.public_routes: The routes that need no key would now include /spend/logs",
  ],
  [
    "a pass-through endpoint needs no key",
    swap("      auth: true", "      auth: false"),
    "auth_weakened general_settings.pass_through_endpoints[0].auth: Authentication of a pass-through endpoint would be switched off",
  ],
  [
    "a new deployment checks no certificate",
    deployment("model: openai/o3, ssl_verify: False"),
    "insecure_url model_list[extra].litellm_params.ssl_verify: The check of providers' certificates would be switched off",
  ],
  [
    "a callback is added",
    swap("otel]", "otel, sample.handler]"),
    "runs_code litellm_settings.success_callback: The list success_callback would now include sample.handler",
  ],
  [
    "a file is included",
    (text) => `${text}include: [more.yaml]\n`,
    "runs_code include: The included files would now include more.yaml",
  ],
  [
    "a guardrail brings its own code",
    guardrail("guardrail: sample.Guard, mode: pre_call"),
    "runs_code guardrails[extra].litellm_params.guardrail: The code of the guardrail extra would now be sample.Guard",
  ],
  [
    "an MCP server runs another command",
    swap("command: npx", "command: sh"),
    "runs_code mcp_servers.files.command: The command of the MCP server files would now be sh",
  ],
]);
