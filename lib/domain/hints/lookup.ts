import type { Guide, Guides, Place, Setting, Settings } from "./guide";
import type { Part } from "./outline";

function lineage(part: Part): Part[] {
  const parts: Part[] = [];
  for (let at: Part | undefined = part; at; at = at.parent) parts.push(at);
  return parts.reverse();
}

/** The config around a part. The outermost wins, because one gateway's section can be named like another's config. */
export function findPlace(holder: Part, { own, held }: Guides): (Place & { guide: Guide }) | undefined {
  const parts = lineage(holder);
  for (const [depth, config] of parts.entries()) {
    const guide = own ?? held.find(({ isConfig }) => isConfig(config));
    if (!guide) continue;
    const path = parts.slice(depth + 1).flatMap(({ kind, text }) => (kind === "key" ? text : []));
    return { guide, config, holder, path };
  }
  return undefined;
}

/** The keys that a mapping may have. */
export function findSettings(holder: Part, guides: Guides): Settings | undefined {
  const place = findPlace(holder, guides);
  if (place) return place.guide.settingsAt(place);
  // Nothing is typed yet that would tell which gateway a new file is for.
  const isFile = holder.kind === "document" || (holder.holdsBlock && /\.(?:ya?ml|json)$/.test(holder.text));
  if (!isFile || holder.children.some(({ kind }) => kind !== "word")) return undefined;
  const tops = guides.held.map((guide) => [...(guide.settingsAt({ config: holder, holder, path: [] }) ?? [])]);
  return new Map(tops.reverse().flatMap((top) => top.filter(([, { explanation }]) => explanation)));
}

/** The setting of the key that a part is, or is a value or item of. */
export function findSetting(part: Part, guides: Guides): Setting | undefined {
  const key = lineage(part).findLast(({ kind }) => kind === "key");
  return key?.parent && findSettings(key.parent, guides)?.get(key.text);
}
