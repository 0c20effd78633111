import {
  beyond,
  changed,
  listMembers,
  milder,
  moves,
  raised,
  removed,
  replaced,
  reworded,
  switchedOff,
  switchedOn,
} from "@/lib/domain/risks/judges";
import { fieldAt } from "@/lib/domain/risks/lookups";
import { shortened } from "@/lib/domain/risks/periods";
import { LOADER_VARIABLES, loadsCode, proxied } from "@/lib/domain/risks/processes";
import {
  code,
  guardrail,
  harmless,
  keepsParent,
  limit,
  only,
  rule,
  transport,
  under,
  watched,
  type Judge,
  type RiskRule,
} from "@/lib/domain/risks/rules";
import { ACCESS_RULES, differs, failsOpen, lifted, madeConditional, stays } from "./access";
import { BYPASS_RULES } from "./bypasses";

const GUARDRAILS = "guardrails promptGuard mcpGuardrails extProc";
const DEFAULT_SCOPE = ["systemPrompt", "messages"];

const appears =
  (words: string): Judge =>
  ({ before, after }) =>
    !before && after && words;

const scopeNarrowed: Judge = (pair) => {
  const [old = [], next] = [pair.before, pair.after].map((scope) => (scope ? listMembers(scope) : DEFAULT_SCOPE));
  return beyond("would no longer include", old, next);
};

const GUARDRAIL_RULES: RiskRule[] = [
  guardrail(GUARDRAILS, "The policy {field}", lifted),
  guardrail(
    "policies[*]",
    "The policy {owner}",
    (pair) =>
      [fieldAt(pair.before, "policy", "ai", "promptGuard"), fieldAt(pair.before, "policy", "mcpGuardrails")].some(
        Boolean,
      ) && lifted(pair),
  ),
  ...under(
    GUARDRAILS,
    guardrail("request response", "The guardrails of each {field}", only(keepsParent, removed)),
    guardrail("request[*] response[*] processors[*]", "The guardrail {owner}", only(keepsParent, removed)),
    guardrail("regex.rules[*]", "A rule of a guardrail", only(keepsParent, removed)),
    guardrail("pattern builtin", "A rule of a guardrail", changed),
    guardrail("regex.action", "The action of a guardrail", only(stays, milder(["mask", "reject"], "mask"))),
    guardrail("streaming", "Checking streamed answers", only(stays, milder(["disabled", "enabled"], "Disabled"))),
    guardrail("scope", "What a guardrail checks", only(stays, scopeNarrowed)),
    guardrail("failureMode", "The guardrail {owner}", only(stays, failsOpen)),
    guardrail("severityThreshold", "The threshold of a guardrail", only(stays, moves("rise", 2))),
    guardrail("analyzeText detectJailbreak", "The check {field}", only(stays, lifted)),
    guardrail(
      "target host endpoint guardrailIdentifier guardrailVersion templateId",
      "The {field} of a guardrail",
      differs,
    ),
    harmless("rejection"),
  ),
  { ...watched(GUARDRAILS), applies: ({ before, after }) => Boolean(before && after) },
];

const LIMIT_RULES: RiskRule[] = [
  limit("localRateLimit remoteRateLimit", "The rate limit", lifted),
  limit(
    "policies[*]",
    "The policy {owner}",
    (pair) =>
      ["localRateLimit", "remoteRateLimit"].some((name) => fieldAt(pair.before, "policy", name)) && lifted(pair),
  ),
  limit("localRateLimit[*]", "A rate limit", only(keepsParent, removed)),
  ...under(
    "localRateLimit remoteRateLimit",
    limit("conditional[*] descriptors[*]", "A rate limit", only(keepsParent, removed)),
    limit("maxTokens tokensPerFill", "The {field} of a rate limit", only(stays, raised)),
    limit("fillInterval", "A rate limit", shortened),
    limit("type", "What a rate limit counts", only(stays, milder(["requests", "tokens"], "requests"))),
    limit("condition", "The condition of a rate limit", only(stays, madeConditional)),
    limit("failureMode", "The rate limit service", only(stays, failsOpen)),
  ),
];

const CODE_RULES: RiskRule[] = [
  code("stdio", "The MCP target {owner}", appears("would run a command")),
  code("stdio.cmd", "The command of the MCP target {owner}", replaced),
  code("stdio.args", "The arguments of the MCP target {owner}", only(keepsParent, reworded)),
  code(LOADER_VARIABLES.map((name) => `stdio.env.${name}`).join(" "), "The variable {field} of {owner}", loadsCode),
  code("stdio.clear_env", "Hiding the gateway's variables from {owner}", only(stays, switchedOff())),
];

const NETWORK_RULES: RiskRule[] = [
  transport(
    "backendTLS.insecure backendTLS.insecureHost tls.insecure tls.insecureHost",
    "The certificate of a backend",
    only(switchedOn(), () => "would not be checked in full"),
  ),
  transport("backendTLS listeners[*].tls gateways.*.tls llm.tls", "Encryption by {field}", lifted),
  rule("secret_redirected", "backendTunnel.proxy.host", "Requests and their keys", proxied),
  rule(
    "secret_redirected",
    "requestMirror.backend",
    "The backend that gets a copy of each request",
    appears("would be set"),
    differs,
  ),
  rule(
    "secret_redirected",
    "backendAuth.passthrough auth.passthrough",
    "Callers' tokens",
    appears("would be passed on to the backend"),
  ),
];

export const AGENTGATEWAY_RULES: RiskRule[] = [
  ...ACCESS_RULES,
  ...GUARDRAIL_RULES,
  ...BYPASS_RULES,
  ...LIMIT_RULES,
  ...CODE_RULES,
  ...NETWORK_RULES,
];
