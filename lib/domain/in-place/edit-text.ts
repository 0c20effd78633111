import { isAlias, isMap, isScalar, isSeq, type ParsedNode } from "yaml";
import { splice, type Edit } from "@/lib/domain/document/markers";
import type { Node } from "@/lib/domain/document/tree";
import { applyChange, type Change, type Path } from "./change";
import type { Spelled } from "./print";
import { addMembers, removeAnchor, removeMember, replaceBlockLines, replaceValue } from "./splices";
import { isMerge, memberValue, pairName, Written, type Member, type Slot } from "./written";

export type EditOptions = {
  spell: (node: Node) => Spelled;
  /** Lets a change reach the aliases of what it changes, which is right when they are all meant. */
  sharesChanges: boolean;
};

/** A step that prepares changes no data, and the change is tried again after it. One that swaps moves no other value. */
type Step = { kind: "prepares" | "swaps" | "completes"; edits: Edit[] };

/** Each step reads the text anew. Only a file with a great many anchors in one item comes near this. */
const MAX_STEPS_PER_CHANGE = 50;

/** Hands an anchor, with a copy of its value, to its first alias outside it. PyYAML lets a name be defined only once. */
function handOver(written: Written, isAffected: (node: ParsedNode) => boolean, gone?: ParsedNode): Step | undefined {
  for (const [node, aliases] of written.aliases) {
    const heir = aliases.find(({ member }) => !gone || (memberValue(member)?.range[0] ?? 0) >= gone.range[1]);
    if (!heir || !node.anchor || !isAffected(node)) continue;
    const { text } = written;
    // Aliases before the heir are about to go with the anchor, and need it until then.
    const early = aliases
      .slice(0, aliases.indexOf(heir))
      .flatMap((slot) => replaceValue(text, slot, written.copy(node)));
    const moved = replaceValue(text, heir, written.copy(node), node.anchor);
    return { kind: "prepares", edits: [removeAnchor(text, node.anchor, node.range[0]), ...early, ...moved] };
  }
  return undefined;
}

function findMember(written: Written, node: ParsedNode | null, step: Path[number]): Member | undefined {
  if (isMap(node)) return written.fields(node).get(String(step));
  return isSeq(node) ? node.items[Number(step)] : undefined;
}

function isMade(written: Written, root: ParsedNode, { path, node }: Change, { spell }: EditOptions): boolean {
  const found = path.reduce<ParsedNode | null>((outer, step) => {
    const member = findMember(written, outer, step);
    return member ? written.resolve(memberValue(member)) : null;
  }, root);
  return node !== undefined && isScalar(found) && written.copy(found) === spell(node);
}

function planLast(
  written: Written,
  slot: Slot,
  outer: Slot | undefined,
  node: Node | undefined,
  options: EditOptions,
): Step {
  const [{ text }, old] = [written, memberValue(slot.member)];
  const isInside = ({ range }: ParsedNode): boolean =>
    old !== null && range[0] >= old.range[0] && range[1] <= old.range[1];
  const freeing = node && options.sharesChanges ? undefined : handOver(written, isInside, old ?? undefined);
  if (freeing) return freeing;
  if (!node) return { kind: "completes", edits: removeMember(text, slot, outer) };
  if (isScalar(old) && old.type === "BLOCK_LITERAL" && node.kind === "scalar" && String(node.value).includes("\n"))
    return { kind: "completes", edits: replaceBlockLines(text, old, String(node.value)) };
  const kind = isScalar(old) && node.kind === "scalar" ? "swaps" : "completes";
  return { kind, edits: replaceValue(text, slot, options.spell(node)) };
}

/** Follows a path from the value in `slot`, and first gives whatever is shared on the way a place of its own. */
function plan(
  written: Written,
  at: ParsedNode | null,
  slot: Slot | undefined,
  change: Change,
  options: EditOptions,
): Step {
  const { text } = written;
  const [step = "", ...path] = change.path;
  if (slot && isAlias(at)) {
    const target = written.resolve(at);
    const own = isMap(target) ? new Map([["<<", written.copy(at)]]) : written.copy(target);
    return { kind: "prepares", edits: replaceValue(text, slot, own) };
  }
  const freeing = options.sharesChanges ? undefined : handOver(written, (node) => node === at);
  if (freeing) return freeing;
  const spellRest = (): Spelled => options.spell(applyChange(undefined, change) as Node);
  if (!isMap(at) && !isSeq(at)) return { kind: "completes", edits: slot ? replaceValue(text, slot, spellRest()) : [] };

  const member = findMember(written, at, step);
  if (!member) return { kind: "completes", edits: change.node ? addMembers(text, at, spellRest(), slot) : [] };
  if (isMap(at)) {
    const [inherited, merge] = [written.inherited(at), at.items.find(isMerge)];
    const isOwn = (name: string): boolean => at.items.some((pair) => pairName(pair) === name);
    // A merge key cannot leave a field out, so the fields that it brings are written here instead.
    if (merge && !change.node && path.length === 0 && inherited.has(String(step))) {
      const missing = [...inherited].flatMap(([name, pair]) => (isOwn(name) ? [] : [pair]));
      if (missing.length > 0) return { kind: "prepares", edits: addMembers(text, at, written.copyPairs(missing)) };
      return { ...planLast(written, { parent: at, member: merge }, slot, undefined, options), kind: "prepares" };
    }
    if (!isOwn(String(step)))
      return path.length === 0
        ? { kind: "completes", edits: addMembers(text, at, spellRest()) }
        : { kind: "prepares", edits: addMembers(text, at, written.copy(member)) };
  }
  const inner = { parent: at, member };
  if (path.length > 0) return plan(written, memberValue(member), inner, { ...change, path }, options);
  const last = planLast(written, inner, slot, change.node, options);
  // A field that is written twice would come back.
  const isRepeated = isMap(at) && at.items.filter((pair) => pairName(pair) === step).length > 1;
  return isRepeated && !change.node ? { ...last, kind: "prepares" } : last;
}

function planChange(written: Written, change: Change, options: EditOptions): Step {
  const isStream = written.roots.length > 1;
  const root = written.roots[isStream ? Number(change.path[0]) : 0];
  const within = isStream ? { ...change, path: change.path.slice(1) } : change;
  if (!root || isMade(written, root, within, options)) return { kind: "swaps", edits: [] };
  return plan(written, root, undefined, within, options);
}

/** Makes changes in YAML or JSON by splicing, so that all other text stays as it is. The caller has to check the result. */
export function editText(original: string, changes: Change[], options: EditOptions): string {
  const pending = changes.toReversed();
  let text = original;
  for (let steps = changes.length * MAX_STEPS_PER_CHANGE; pending.length > 0 && steps > 0; steps -= 1) {
    const written = new Written(text);
    const edits: Edit[] = [];
    // Swaps are made together, because a key can stand in hundreds of places.
    for (let change = pending.at(-1); change; change = pending.at(-1)) {
      const step = planChange(written, change, options);
      if (step.kind !== "swaps" && edits.length > 0) break;
      edits.push(...step.edits);
      if (step.kind !== "prepares") pending.pop();
      if (step.kind !== "swaps") break;
    }
    text = splice(
      text,
      edits.sort((one, other) => one.start - other.start),
    );
  }
  return text;
}
