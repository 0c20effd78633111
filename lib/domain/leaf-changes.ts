import { Field } from "./document/field";
import type { DocumentFormat } from "./document/format";
import { hasMarker } from "./document/markers";
import { PathWriter } from "./document/paths";
import { toJson, type Json, type Node } from "./document/tree";
import { toNode } from "./in-place/change";
import { expand } from "./nested/expand";
import { toChange, type Change } from "./diff/field-diff";

/** The innermost values by their paths, also those of a config in a string. */
function findLeaves(path: string, value: Json, format: DocumentFormat): Map<string, Node> {
  // A name such as `config.yaml` helps to tell that a string is a config.
  const name = /([\w.-]*)"?\]?$/.exec(path.slice(-100))?.[1] ?? "";
  const document = expand({ root: toNode({ [name]: value }), text: "", repeatedKeys: [], comments: [] }, format);
  const [top] = new Field(document.root, document).fields;
  if (!top) return new Map();
  // A part of a gateway's config no longer shows which gateway's it is.
  const formats = [format, ...Object.values(format.holds ?? {})];
  const paths = new PathWriter((item) => formats.map(({ identify }) => identify(item)).find(Boolean));
  const prefixLength = paths.pathOf(top).length;
  const leaves = [...top.descendants()].filter(({ fields, items }) => fields.length + items.length === 0);
  return new Map(leaves.map((leaf) => [(path + paths.pathOf(leaf).slice(prefixLength)).replace(/^\./, ""), leaf.node]));
}

/** What a change did to each field inside the value that it added, removed or replaced. */
export function listLeafChanges(change: Change, format: DocumentFormat): Change[] {
  // Such a change is a new order. What changed in the items is listed beside it.
  if (Array.isArray(change.before) && Array.isArray(change.after)) return [];
  const [old, next] = [findLeaves(change.path, change.before, format), findLeaves(change.path, change.after, format)];
  // The side without a marker may be the secret from before it was sealed.
  const mayBeSecret = (side: Json, leaf?: Node): boolean => change.secret && leaf !== undefined && !hasMarker(side);
  return [...new Set([...next.keys(), ...old.keys()])].flatMap((path) => {
    const [before, after] = [old.get(path), next.get(path)];
    if (before && after && JSON.stringify(toJson(before)) === JSON.stringify(toJson(after))) return [];
    const leaf = toChange({ path, before, after });
    return { ...leaf, secret: leaf.secret || mayBeSecret(change.before, before) || mayBeSecret(change.after, after) };
  });
}
