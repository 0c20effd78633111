import { z } from "zod";
import { patterns } from "@/lib/domain/document/path-patterns";
import { child, switchAt, textAt, type Node } from "@/lib/domain/document/tree";
import { BIFROST_CHECKS } from "@/lib/domain/findings/bifrost/checks";
import { isStillHeld, swappedForMore } from "@/lib/domain/risks/bifrost-limits";
import { fieldsOf } from "@/lib/domain/risks/lookups";
import {
  changed,
  extended,
  milder,
  moves,
  narrowed,
  narrowedBy,
  only,
  raised,
  removed,
  replaced,
  rule,
  shortened,
  switchedOff,
  switchedOn,
  under,
  widened,
  type Pair,
  type RiskRule,
} from "@/lib/domain/risks/rules";
import { bifrostRouting } from "@/lib/domain/routing/bifrost";
import { identifyBy, type Format } from "./format";
import { listOf, section, sectionsByName, single } from "./open-schema";

const provider = section({
  keys: listOf(section({ name: single, models: z.array(single), weight: z.number() })),
  network_config: section(),
  proxy_config: section(),
});

const isOn = (node: Node | undefined): boolean =>
  node !== undefined && fieldsOf(node).size > 0 && switchAt(fieldsOf(node).get("enabled")) !== false;
const needsKey = (plugin: Node | undefined): boolean =>
  isOn(plugin) && switchAt(plugin, "config", "is_vk_mandatory") === true;

/** These are loaded whether or not they are listed. */
const BUILT_IN_PLUGINS = ["governance", "logging", "telemetry"];
/** The first replaces the others, so moving from one to another changes nothing. */
const ENFORCING = ["enforce_auth_on_inference", "enforce_governance_header", "enforce_scim_auth"];
const isEnforced = (client: Node | undefined): boolean =>
  switchAt(client, "enforce_auth_on_inference") ?? ENFORCING.some((field) => switchAt(client, field));

/** A guardrail that was off has nothing to lose. */
function wasOn(pair: Pair): boolean {
  const isGuardrail = pair.location.parent?.name?.startsWith("guardrail_") && pair.location.index !== undefined;
  return isGuardrail || !pair.parent ? isOn(pair.before) : wasOn(pair.parent);
}

function guardrailRule(at: string, subject: string, judge: RiskRule["judge"]): RiskRule {
  return rule("guardrail_weakened", at, subject, only(wasOn, judge));
}

/** The detectors of personal data only report by default. Patterns and the search for secrets block. */
const defaultAction = ({ parent }: Pair, side: "before" | "after"): string =>
  ["presidio", "azure-pii"].includes(textAt(parent?.parent?.[side], "provider_name") ?? "") ? "detect_only" : "block";

export const bifrost: Format = {
  syntax: "json",
  schema: section({
    providers: sectionsByName(provider),
    governance: section({
      virtual_keys: listOf(section()),
      budgets: listOf(section()),
      rate_limits: listOf(section()),
    }),
    client: section(),
    mcp: section({ client_configs: listOf(section()) }),
    plugins: listOf(section({ name: single })),
    auth_config: section(),
    config_store: section(),
    logs_store: section(),
    vector_store: section(),
  }),
  telltales: ["providers", "governance", "client", "config_store", "logs_store", "vector_store", "auth_config"],
  isConfig: (node) =>
    textAt(node, "$schema")?.includes("getbifrost") ||
    [...fieldsOf(child(node, "providers")).values()].some((one) => child(one, "keys")?.kind === "list") ||
    ["virtual_keys", "auth_config", "budgets", "rate_limits"].some((name) => child(child(node, "governance"), name)),
  secrets: {
    places: patterns("plugins[*].config.keys[*]"),
    freelyNamed: patterns("deployments.*", "aliases.*"),
    references: [/env\.[A-Za-z_]\w*/, /vault\.[\w./#-]+/],
  },
  identify: identifyBy("id", "name"),
  likeness: identifyBy("provider"),
  unorderedLists: patterns("models", "allowed_models", "allowed_origins"),
  caveat: (root) =>
    textAt(root, "source_of_truth") === "config.json" ||
    (child(root, "config_store") && switchAt(root, "config_store", "enabled") !== true)
      ? undefined
      : 'Only the file is governed. Unless source_of_truth is "config.json", Bifrost also keeps changes in its own database.',
  routing: bifrostRouting,
  checks: BIFROST_CHECKS,
  risks: [
    ...under(
      "guardrail_rules guardrail_providers",
      guardrailRule("guardrail_rules[*] guardrail_providers[*]", "The guardrail {owner}", removed),
      guardrailRule(
        "guardrail_rules[*].enabled guardrail_providers[*].enabled",
        "The guardrail {owner}",
        switchedOff(true),
      ),
      guardrailRule(
        "apply_to",
        "The guardrail {owner}",
        ({ after }) => after && textAt(after) !== "both" && `would check only the ${textAt(after)}`,
      ),
      guardrailRule(
        "cel_expression",
        "The condition of the guardrail {owner}",
        only(({ after }) => textAt(after) !== "true", changed),
      ),
      guardrailRule("provider_config_ids", "The providers of the guardrail {owner}", narrowed),
      guardrailRule("provider_name guardrail_arn template_id", "What checks for the guardrail {owner}", changed),
      guardrailRule("sampling_rate", "The percentage of requests that {owner} checks", moves("fall", 100)),
      guardrailRule("config.patterns", "The patterns of {owner}", narrowedBy("pattern")),
      guardrailRule("config.entities pii_categories blocklist_names", "The {field} of {owner}", narrowed),
      guardrailRule("ignored_secret_keywords", "What {owner} ignores", extended),
      guardrailRule("action", "The action of {owner}", milder(["detect_only", "redact", "block"], defaultAction)),
      // Block is the only mode that the docs name.
      guardrailRule(
        "config.mode",
        "The guardrail {owner}",
        ({ before, after }) => textAt(before) === "block" && after && `would go from block to ${textAt(after)}`,
      ),
      guardrailRule(
        "redaction_mode",
        "The redaction of {owner}",
        milder(["logs_only", "runtime_reversible", "runtime"], "runtime"),
      ),
      guardrailRule("score_threshold violation_threshold", "The {field} of {owner}", moves("rise", 0.5)),
      guardrailRule(
        "analyze_severity_threshold",
        "The {field} of {owner}",
        milder(["high", "medium", "low"], "medium"),
      ),
      guardrailRule("analyze_enabled", "The check {field} of {owner}", switchedOff(true)),
      guardrailRule(
        "jailbreak_shield_enabled indirect_attack_shield_enabled copyright_enabled text_blocklist_enabled",
        "The check {field} of {owner}",
        switchedOff(),
      ),
    ),
    rule("guardrail_weakened", "client.disable_content_logging", "The protection {field}", switchedOff()),
    rule("limit_raised", "budgets[*] rate_limits[*]", "The limit {owner}", only(isStillHeld, removed)),
    rule("limit_raised", "budget_id rate_limit_id", "The {field} of {owner}", removed, swappedForMore),
    rule("limit_raised", "max_limit token_max_limit request_max_limit", "The {field} of {owner}", raised),
    rule("limit_raised", "max_request_body_size_mb", "The limit {field}", moves("rise", 100)),
    rule("limit_raised", "reset_duration token_reset_duration request_reset_duration", "The limit {owner}", shortened),
    rule(
      "auth_weakened",
      ENFORCING.join(" "),
      "The check {field}",
      only(({ parent }) => !isEnforced(parent?.after), switchedOff()),
    ),
    // Newer versions enforce it by default and older ones do not, so both readings count.
    rule("auth_weakened", "enforce_auth_on_inference", "The check {field}", switchedOff(true)),
    rule("auth_weakened", "auth_config.is_enabled", "Authentication", switchedOff()),
    rule(
      "auth_weakened",
      "disable_auth_on_inference allow_direct_keys allow_all_providers",
      "The allowance {field}",
      switchedOn(),
    ),
    rule("auth_weakened", "whitelisted_routes", "The routes that need no key", extended),
    rule("auth_weakened", "allowed_origins", "The list of allowed origins", widened),
    rule("auth_weakened", "virtual_keys[*].is_active", "The virtual key {owner}", switchedOn(true)),
    rule(
      "auth_weakened",
      "plugins[*]",
      "A virtual key",
      ({ before, after }) => needsKey(before) && !needsKey(after) && "would no longer be required",
    ),
    rule(
      "insecure_url",
      "insecure_skip_verify",
      "The certificate of a provider's host",
      only(switchedOn(), () => "would not be checked"),
    ),
    rule(
      "runs_code",
      "plugins[*]",
      "The plugin {owner}",
      ({ before, after, owner }) =>
        !isOn(before) && isOn(after) && !BUILT_IN_PLUGINS.includes(owner) && "would now run",
    ),
    rule(
      "runs_code",
      "plugins[*].path",
      "The code of the plugin {owner}",
      only(({ parent }) => isOn(parent?.after), replaced),
    ),
    rule(
      "runs_code",
      "stdio_config",
      "The MCP client {owner}",
      ({ before, after }) => !before && after && "would run a command",
    ),
    rule("runs_code", "stdio_config.command", "The command of the MCP client {owner}", replaced),
    rule("runs_code", "stdio_config.args", "The arguments of the MCP client {owner}", extended),
  ],
  destination({ node, name, parent }) {
    if (parent?.name === "providers") {
      const address = child(child(node, "network_config"), "base_url");
      return textAt(address) ? address : name;
    }
    // A key for Azure, or for a server of one's own, carries its address.
    const own = [...fieldsOf(node)].find(([field]) => field.endsWith("_key_config"))?.[1];
    return child(own, "endpoint") ?? child(own, "url");
  },
};
