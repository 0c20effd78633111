import { remembered } from "@/lib/domain/collections";
import { Field } from "@/lib/domain/document/field";
import { formatAt, type DocumentFormat } from "@/lib/domain/document/format";
import { PathWriter } from "@/lib/domain/document/paths";
import type { Document } from "@/lib/domain/document/tree";
import { expand } from "./expand";

/** One gateway's config in two versions of a file. A side is missing where the config came or went. */
export type ConfigPair<F> = { format: F; before?: Field; after?: Field };

type Found = { config: Field; format: DocumentFormat; path: string };
type Contents = { configs: Found[]; unreadablePaths: string[] };

/** One change's result is the next one's starting point. */
export const findConfigs = remembered((file: Document, outer: DocumentFormat): Contents => {
  const document = expand(file, outer);
  const [top, paths] = [new Field(document.root, document), new PathWriter(outer.identify)];
  if (!outer.holds) return { configs: [{ config: top, format: outer, path: "" }], unreadablePaths: [] };
  const contents: Contents = { configs: [], unreadablePaths: [] };
  for (const config of [top, ...top.descendants()]) {
    const format = formatAt(config.node, outer);
    if (config.node.kind === "scalar" && config.node.syntaxError) contents.unreadablePaths.push(paths.pathOf(config));
    if (format !== outer && format !== formatAt(config.parent?.node, outer))
      contents.configs.push({ config, format, path: paths.pathOf(config) });
  }
  return contents;
});

/**
 * The two files themselves, or for a format that holds other configs, each known gateway's config inside them. A config
 * stays the same one when the key or object that holds it is renamed. One that can no longer be read is left out.
 */
export function pairConfigs<F extends DocumentFormat>(before: Document, after: Document, outer: F): ConfigPair<F>[] {
  const [old, next] = [findConfigs(before, outer), findConfigs(after, outer)];
  const oldPaths = new Set(old.configs.map(({ path }) => path));
  const byPath = new Map(next.configs.map((is) => [is.path, is]));
  const unpaired = new Set(next.configs);
  const moved = next.configs.filter(({ path }) => !oldPaths.has(path));
  const pairs = old.configs.flatMap(({ config, path }): ConfigPair<F>[] => {
    const format = formatAt(config.node, outer);
    const successor = [byPath.get(path) ?? moved].flat().find((is) => is.format === format && unpaired.has(is));
    if (successor) unpaired.delete(successor);
    else if (next.unreadablePaths.some((unreadable) => path.startsWith(unreadable))) return [];
    return [{ format, before: config, after: successor?.config }];
  });
  return [...pairs, ...[...unpaired].map(({ config }) => ({ format: formatAt(config.node, outer), after: config }))];
}
