import type { DocumentFormat } from "@/lib/domain/document/format";
import { findMarkers, markerFor, soleMarkerId } from "@/lib/domain/document/markers";
import type { Document, Node, Scalar } from "@/lib/domain/document/tree";
import { isComment } from "@/lib/domain/document/walk";
import type { Versions } from "@/lib/domain/merge/merge";
import { expand } from "@/lib/domain/nested/expand";
import { labelsIn } from "@/lib/domain/secrets/keep-current";
import { markerUses, type MarkerUse } from "@/lib/domain/secrets/secret";
import { pairNodes, type Twin } from "./pair-nodes";
import { replaceUses } from "./replace-uses";

const IN_COMMENT = "<secret>";

/** One marker of a scalar. */
type Slot = { node: Scalar; start: number; id: string };

function toSlot({ id, location, span }: MarkerUse): Slot {
  return { id, node: location.node, start: span.start };
}

/** The marker in another value that plays the same part: the very same one, or else the one after the same word. */
function findTwinSlot({ node, start, id }: Slot, twin: Twin | undefined): Slot | undefined {
  const other = twin?.node;
  if (other?.kind !== "scalar") return undefined;
  const read = ({ value }: Scalar): (Omit<Slot, "node"> & { label?: string })[] => {
    const labels = labelsIn(String(value));
    return findMarkers(value).map((marker, index) => ({ ...marker, label: labels[index] }));
  };
  const [own, theirs] = [read(node), read(other)];
  const same = theirs.find((marker) => marker.id === id);
  if (same) return { ...same, node: other };
  const onlyIn = (some: typeof own, rest: typeof own): typeof own => {
    const shared = new Set(rest.map((marker) => marker.id));
    return some.filter((marker) => !shared.has(marker.id));
  };
  const [left, theirsLeft] = [onlyIn(own, theirs), onlyIn(theirs, own)];
  const label = left.find((marker) => marker.start === start)?.label;
  const rank = left.filter((marker) => marker.label === label && marker.start < start).length;
  const match =
    own.length === 1 && theirs.length === 1 ? theirs[0] : theirsLeft.filter((marker) => marker.label === label)[rank];
  return match && { ...match, node: other };
}

/**
 * The source's two versions as they would read in the target: each secret that the target has too bears the target's
 * marker, and a rotated one bears the same marker in both. A merge then sees only real changes. What keeps a marker of
 * the source is a secret that the target lacks.
 */
export function translateMarkers(versions: Versions, format: DocumentFormat): Versions {
  const [base, live, proposed] = [versions.base, versions.live, versions.proposed].map((side) =>
    expand(side, format),
  ) as [Document, Document, Document];
  const proposedInBase = pairNodes(proposed.root, base.root, format);
  const proposedInLive = pairNodes(proposed.root, live.root, format);
  const kept = new Set<Node | undefined>([...proposedInBase.values()].map(({ node }) => node));
  const baseInLive = pairNodes(base.root, live.root, format, (item) => !kept.has(item));
  const inTarget = (slot: Slot): Slot | undefined => findTwinSlot(slot, baseInLive.get(slot.node));

  const claimed = new Map<Scalar, Set<number>>();
  function translateOld(use: MarkerUse): string {
    const slot = inTarget(toSlot(use));
    if (slot) claimed.set(slot.node, (claimed.get(slot.node) ?? new Set<number>()).add(slot.start));
    // What the source removed goes whatever the target has for a key there, such as a reference to a variable.
    const { node, parent } = use.location;
    const own = baseInLive.get(node)?.node;
    const isRemoved = !kept.has(parent?.node) && soleMarkerId(node.value) && !node.origin?.host;
    if (!slot && isRemoved && own?.kind === "scalar" && typeof own.value === "string") return own.value;
    return markerFor((slot ?? use).id);
  }

  function translateNew(use: MarkerUse): string {
    const slot = toSlot(use);
    const before = proposedInBase.get(slot.node);
    const old = findTwinSlot(slot, before);
    // A new key under a new name is no rotation: the target's key was not meant for that.
    const isKept = old !== undefined && (old.id === slot.id || !before?.isRelabelled);
    if (isKept) return markerFor((inTarget(old) ?? old).id);
    const there = proposedInLive.get(slot.node);
    const own = there?.isAltered ? undefined : findTwinSlot(slot, there);
    const isTaken = own && claimed.get(own.node)?.has(own.start) && !old;
    return markerFor(own && !isTaken ? own.id : slot.id);
  }

  const translate = (side: "base" | "proposed", textFor: (use: MarkerUse) => string): Document => {
    const uses = markerUses({ base, proposed }[side]);
    const texts = new Map(uses.map((use) => [use, isComment(use.location) ? IN_COMMENT : textFor(use)]));
    return replaceUses(versions[side], format.syntax, texts);
  };
  return { live: versions.live, base: translate("base", translateOld), proposed: translate("proposed", translateNew) };
}
