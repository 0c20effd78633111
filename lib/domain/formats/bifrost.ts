import { z } from "zod";
import { patterns } from "@/lib/domain/document/path-patterns";
import { child, switchAt, textAt, type Node } from "@/lib/domain/document/tree";
import {
  changed,
  extended,
  membersOf,
  narrowed,
  only,
  raised,
  removed,
  rule,
  shortened,
  switchedOff,
  switchedOn,
  type Pair,
} from "@/lib/domain/risks/rules";
import { identifyBy, type Format } from "./format";
import { listOf, section, sectionsByName, single } from "./open-schema";

const provider = section({
  keys: listOf(section({ name: single, models: z.array(single), weight: z.number() })),
  network_config: section(),
  proxy_config: section(),
});

const runs = (plugin: Node | undefined): boolean => plugin !== undefined && switchAt(plugin, "enabled") !== false;
const isGovernance = ({ owner }: Pair): boolean => owner === "governance";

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
  secrets: {
    places: patterns("plugins[*].config.keys[*]"),
    freelyNamed: patterns("deployments.*", "aliases.*"),
    references: [/env\.[A-Za-z_]\w*/, /vault\.[\w./#-]+/],
  },
  identify: identifyBy("id", "name"),
  likeness: identifyBy("provider"),
  unorderedLists: patterns("models", "allowed_models", "allowed_origins"),
  caveat: (root) =>
    switchAt(root, "config_store", "enabled") === false
      ? undefined
      : "Only the file is governed. Unless config_store.enabled is false, Bifrost also keeps changes in its own database.",
  risks: [
    rule("guardrail_weakened", "guardrail_rules[*] guardrail_providers[*]", "The guardrail {owner}", removed),
    rule(
      "guardrail_weakened",
      "guardrail_rules[*].enabled guardrail_providers[*].enabled",
      "The guardrail {owner}",
      switchedOff(true),
    ),
    rule(
      "guardrail_weakened",
      "guardrail_rules[*].apply_to",
      "The guardrail {owner}",
      ({ after }) => textAt(after) !== "both" && `would check only the ${textAt(after)}`,
    ),
    rule(
      "guardrail_weakened",
      "guardrail_rules[*].cel_expression",
      "The condition of the guardrail {owner}",
      only(({ after }) => textAt(after) !== "true", changed),
    ),
    rule(
      "guardrail_weakened",
      "guardrail_rules[*].provider_config_ids",
      "The providers of the guardrail {owner}",
      narrowed,
    ),
    rule("limit_raised", "budgets[*] rate_limits[*]", "The limit {owner}", removed),
    rule("limit_raised", "budget_id rate_limit_id", "The {field} of {owner}", removed),
    rule(
      "limit_raised",
      "max_limit token_max_limit request_max_limit max_request_body_size_mb",
      "The limit {field} of {owner}",
      raised,
    ),
    rule("limit_raised", "reset_duration token_reset_duration request_reset_duration", "The limit {owner}", shortened),
    rule(
      "auth_weakened",
      "enforce_auth_on_inference enforce_governance_header is_vk_mandatory",
      "The check {field}",
      switchedOff(),
    ),
    rule("auth_weakened", "auth_config.is_enabled", "Authentication", switchedOff()),
    rule("auth_weakened", "disable_auth_on_inference allow_direct_keys", "The allowance {field}", switchedOn()),
    rule(
      "auth_weakened",
      "allowed_origins",
      "The origins that may call the gateway",
      only(({ before }) => !membersOf(before).includes("*"), extended),
    ),
    rule("auth_weakened", "virtual_keys[*].is_active", "The virtual key {owner}", switchedOn(true)),
    rule(
      "auth_weakened",
      "plugins[*]",
      "The governance plugin",
      only(isGovernance, ({ before, after }) => runs(before) && !runs(after) && "would no longer run"),
    ),
    rule("insecure_url", "insecure_skip_verify", "Skipping the check of certificates", switchedOn()),
    rule(
      "runs_code",
      "plugins[*]",
      "The plugin {owner}",
      ({ before, after }) => !runs(before) && runs(after) && "would now run",
    ),
    rule("runs_code", "plugins[*].path", "The code of the plugin {owner}", extended),
    rule(
      "runs_code",
      "client_configs[*]",
      "The MCP client {owner}",
      ({ before, after }) => !before && child(after, "stdio_config") && "would run a command",
    ),
    rule("runs_code", "stdio_config.command stdio_config.args", "The command of the MCP client {owner}", extended),
  ],
  destination({ node, name, parent }) {
    const own = ["azure_key_config", "network_config"]
      .map((field) => child(node, field))
      .find((config) => textAt(config, "endpoint") ?? textAt(config, "base_url"));
    return own ?? (parent?.name === "providers" ? name : undefined);
  },
};
