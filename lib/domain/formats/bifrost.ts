import { z } from "zod";
import { identifyBy } from "@/lib/domain/document/format";
import { patterns } from "@/lib/domain/document/path-patterns";
import { child, textAt } from "@/lib/domain/document/tree";
import { BIFROST_CHECKS } from "@/lib/domain/findings/bifrost/checks";
import { BIFROST_FORMS } from "@/lib/domain/forms/bifrost/forms";
import { bifrostOverview } from "@/lib/domain/overview/bifrost";
import { bifrostDestination } from "@/lib/domain/risks/bifrost/destination";
import { hasStore, isFileTheTruth } from "@/lib/domain/risks/bifrost/reading";
import { BIFROST_RULES } from "@/lib/domain/risks/bifrost/rules";
import { fieldsByName } from "@/lib/domain/risks/lookups";
import { bifrostRouting } from "@/lib/domain/routing/bifrost";
import { BIFROST_SECRETS } from "@/lib/domain/secrets/gateway-rules";
import type { Format } from "./format";
import { listOf, section, sectionsByName, single } from "./open-schema";

const provider = section({
  keys: listOf(section({ name: single, models: z.array(single), weight: z.number() })),
  network_config: section(),
  proxy_config: section(),
});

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
  typicalFields: ["providers", "governance", "client", "config_store", "logs_store", "vector_store", "auth_config"],
  isConfig: (node) =>
    textAt(node, "$schema")?.includes("getbifrost") ||
    [...fieldsByName(child(node, "providers")).values()].some((one) => child(one, "keys")?.kind === "list") ||
    ["virtual_keys", "auth_config", "budgets", "rate_limits"].some((name) => child(child(node, "governance"), name)),
  secrets: BIFROST_SECRETS,
  identify: identifyBy("id", "name"),
  likeness: identifyBy("provider"),
  unorderedLists: patterns("models", "allowed_models", "allowed_origins"),
  caveat: (root) =>
    hasStore(root) && !isFileTheTruth(root)
      ? 'Only the file is governed. Bifrost also keeps changes in its own database. Set source_of_truth to "config.json", and keep the config store on, so that the sections in the file win.'
      : undefined,
  routing: bifrostRouting,
  overview: bifrostOverview,
  forms: BIFROST_FORMS,
  checks: BIFROST_CHECKS,
  loadGuide: async () => (await import("@/lib/domain/hints/bifrost")).BIFROST_GUIDE,
  risks: BIFROST_RULES,
  destination: bifrostDestination,
};
