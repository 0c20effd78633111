import { groupBy, remembered } from "@/lib/domain/collections";
import { formatAt } from "@/lib/domain/document/format";
import type { Document } from "@/lib/domain/document/tree";
import type { Format } from "@/lib/domain/formats/format";
import { expand } from "@/lib/domain/nested/expand";
import { findConfigs } from "@/lib/domain/nested/gateway-configs";
import { VENDOR_HOSTS } from "@/lib/domain/risks/addresses";
import { hasSameTexts } from "@/lib/domain/risks/find-risks";
import { listHosts } from "@/lib/domain/risks/hosts";

/** The host is empty for a provider at its usual address, and the provider is empty for an address that serves no model. */
export type Destination = { provider: string; host: string };

const listDestinations = remembered((file: Document, format: Format): Destination[] => {
  const targets = findConfigs(file, format).configs.flatMap(
    ({ config }) =>
      formatAt(config.node, format)
        .overview?.(config)
        .models.flatMap((model) => model.targets) ?? [],
  );
  const ofModels = new Set(targets.map(({ host }) => host));
  const others = listHosts(expand(file, format), format).filter((host) => !ofModels.has(host));
  return [
    ...targets.map(({ provider = "", host = "" }) => ({
      provider,
      host: VENDOR_HOSTS.get(provider) === host ? "" : host,
    })),
    ...others.map((host) => ({ provider: "", host })),
  ];
});

/** The places that the config uses more often than before. One that was there already holds up no other change. */
export function addedDestinations(before: Document, after: Document, format: Format): Destination[] {
  if (hasSameTexts(before.root, after.root)) return [];
  const group = (file: Document): Map<string, Destination[]> =>
    groupBy(listDestinations(file, format), ({ provider, host }) => `${provider} ${host}`);
  const old = group(before);
  return [...group(after)].flatMap(([key, uses]) =>
    uses.length > (old.get(key)?.length ?? 0) ? uses.slice(0, 1) : [],
  );
}
