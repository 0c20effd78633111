import { z } from "zod";
import { textAt, type Node } from "@/lib/domain/document/tree";
import { bifrost } from "./bifrost";
import { identifyBy, type Format } from "./format";
import { litellm } from "./litellm";
import { portkey } from "./portkey";

// Helm values and ConfigMaps wrap the other gateways' configs, so their rules apply here as well.
const wrapped = [litellm, bifrost, portkey].map((format) => format.secrets);
const identifyByField = identifyBy("id", "name", "model_name", "guardrail_name");

function identifyKubernetesObject(item: Node): string | undefined {
  const [kind, name] = [textAt(item, "kind"), textAt(item, "metadata", "name")];
  return kind && name && [kind, textAt(item, "metadata", "namespace"), name].filter(Boolean).join("/");
}

export const generic: Format = {
  syntax: "yaml-or-json",
  schema: z.unknown(),
  telltales: ["apiVersion", "kind", "_format_version"],
  secrets: {
    places: wrapped.flatMap((rules) => rules.places),
    freelyNamed: wrapped.flatMap((rules) => rules.freelyNamed),
    references: wrapped.flatMap((rules) => rules.references),
  },
  identify: (item) => identifyKubernetesObject(item) ?? identifyByField(item),
  likeness: litellm.likeness,
  unorderedLists: [],
  checks: [],
  risks: [],
};
