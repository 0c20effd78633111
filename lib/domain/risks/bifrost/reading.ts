import { switchAt, textAt, type Node } from "@/lib/domain/document/tree";
import { fieldAt, fieldsByName } from "@/lib/domain/risks/lookups";

export const isOn = (node: Node | undefined): boolean =>
  fieldsByName(node).size > 0 && switchAt(fieldAt(node, "enabled")) !== false;

/** Without the section, Bifrost makes a store of its own. With it, the store is off unless it says otherwise. */
export function hasStore(root: Node | undefined): boolean {
  const store = fieldAt(root, "config_store");
  return store?.kind !== "map" || switchAt(fieldAt(store, "enabled")) === true;
}

export const isFileTheTruth = (root: Node | undefined): boolean =>
  textAt(fieldAt(root, "source_of_truth")) === "config.json";
