import { textAt, type Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import { fieldAt, fieldsByName } from "@/lib/domain/risks/lookups";

export function bifrostDestination({ node, name, parent }: Location): (Node | string | undefined)[] {
  if (parent?.name === "providers") {
    const address = fieldAt(node, "network_config", "base_url");
    const custom = fieldAt(node, "custom_provider_config");
    // An override that is a whole address takes the place of the provider's for that kind of request.
    const overrides = [...fieldsByName(fieldAt(custom, "request_path_overrides")).values()];
    return [
      textAt(address) ? address : (textAt(custom, "base_provider_type") ?? name),
      ...overrides.filter((override) => textAt(override)?.includes("://")),
    ];
  }
  // A key for Azure, or for a server of one's own, carries its address.
  const own = [...fieldsByName(node)].filter(([field]) => field.endsWith("_key_config"));
  return own.map(([, config]) => fieldAt(config, "endpoint") ?? fieldAt(config, "url"));
}
