import { z } from "zod";
import { hasItemWith, identifyBy } from "@/lib/domain/document/format";
import { patterns } from "@/lib/domain/document/path-patterns";
import { child, switchAt, textAt } from "@/lib/domain/document/tree";
import { LITELLM_CHECKS } from "@/lib/domain/findings/litellm/checks";
import { LITELLM_FORMS } from "@/lib/domain/forms/litellm/forms";
import { litellmOverview } from "@/lib/domain/overview/litellm";
import { litellmDestination, litellmImpliedKey } from "@/lib/domain/risks/litellm/destination";
import { LITELLM_RULES } from "@/lib/domain/risks/litellm/rules";
import { litellmRouting } from "@/lib/domain/routing/litellm";
import { LITELLM_SECRETS } from "@/lib/domain/secrets/gateway-rules";
import type { Format } from "./format";
import { listOf, section, sectionsByName, single } from "./open-schema";

const deployment = section({
  model_name: single,
  litellm_params: section({ model: single, api_base: single, api_key: single }),
  model_info: section(),
});

export const litellm: Format = {
  syntax: "pyyaml",
  schema: section({
    model_list: listOf(deployment),
    litellm_settings: section(),
    general_settings: section({ master_key: single, database_url: single }),
    router_settings: section(),
    environment_variables: section(),
    guardrails: listOf(section({ guardrail_name: single, litellm_params: section() })),
    credential_list: listOf(section({ credential_name: single, credential_values: section() })),
    mcp_servers: sectionsByName(section()),
    include: z.array(z.string()),
  }),
  typicalFields: [
    "model_list",
    "litellm_settings",
    "general_settings",
    "router_settings",
    "credential_list",
    "mcp_servers",
  ],
  isConfig: (node) =>
    child(node, "model_list")?.kind === "list" ||
    ["litellm_settings", "general_settings", "router_settings"].some((name) => child(node, name)?.kind === "map") ||
    hasItemWith(child(node, "guardrails"), "guardrail_name"),
  secrets: LITELLM_SECRETS,
  identify: identifyBy("model_name", "guardrail_name", "credential_name", "search_tool_name", "team_id", "id", "name"),
  stableId: (item) => textAt(item, "model_info", "id"),
  // Several deployments share one model_name by design.
  likeness: (item) => {
    const model = textAt(item, "litellm_params", "model");
    return model && `${model} ${textAt(item, "litellm_params", "api_base") ?? ""}`;
  },
  unorderedLists: patterns("tags", "access_groups"),
  caveat: (root) =>
    switchAt(root, "general_settings", "store_model_in_db") ||
    switchAt(root, "environment_variables", "STORE_MODEL_IN_DB")
      ? "Only the file is governed. With store_model_in_db, LiteLLM also takes models and settings from its own database."
      : undefined,
  routing: litellmRouting,
  overview: litellmOverview,
  forms: LITELLM_FORMS,
  checks: LITELLM_CHECKS,
  loadGuide: async () => (await import("@/lib/domain/hints/litellm")).LITELLM_GUIDE,
  risks: LITELLM_RULES,
  destination: litellmDestination,
  impliedKey: litellmImpliedKey,
};
