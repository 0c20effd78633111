import { z } from "zod";
import { identifyBy } from "@/lib/domain/document/format";
import { textAt, type Node } from "@/lib/domain/document/tree";
import { combineSecretRules } from "@/lib/domain/secrets/gateway-rules";
import { agentgateway } from "./agentgateway";
import { bifrost } from "./bifrost";
import type { Format } from "./format";
import { litellm } from "./litellm";
import { portkey } from "./portkey";

// Helm values and ConfigMaps wrap the other gateways' configs, so their rules apply here as well.
const GATEWAYS: Record<string, Format> = { litellm, bifrost, portkey, agentgateway };
const identifyByField = identifyBy("id", "name", "model_name", "guardrail_name");

function identifyKubernetesObject(item: Node): string | undefined {
  const [kind, name] = [textAt(item, "kind"), textAt(item, "metadata", "name")];
  return kind && name && [kind, textAt(item, "metadata", "namespace"), name].filter(Boolean).join("/");
}

/** `NAME=value`, as Compose lists variables. */
const identifyVariable = (item: Node): string | undefined => /^([A-Za-z_][\w.-]*)=/.exec(textAt(item) ?? "")?.[1];

const gatewayAt = (item: Node): Format | undefined =>
  item.kind === "scalar" ? undefined : GATEWAYS[item.gateway ?? ""];

export const generic: Format = {
  syntax: "yaml-or-json",
  schema: z.unknown(),
  typicalFields: ["apiVersion", "kind", "_format_version"],
  holds: GATEWAYS,
  secrets: combineSecretRules(Object.values(GATEWAYS).map(({ secrets }) => secrets)),
  identify: (item) =>
    gatewayAt(item)?.identify(item) ??
    identifyKubernetesObject(item) ??
    identifyByField(item) ??
    identifyVariable(item),
  stableId: (item) => gatewayAt(item)?.stableId?.(item),
  likeness: (item) => (gatewayAt(item) ?? litellm).likeness?.(item),
  unorderedLists: [],
  checks: [],
  risks: [],
};
