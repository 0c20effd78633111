import { z } from "zod";
import { patterns } from "@/lib/domain/document/path-patterns";
import { switchAt } from "@/lib/domain/document/tree";
import { identifyBy, type Format } from "./format";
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
};
