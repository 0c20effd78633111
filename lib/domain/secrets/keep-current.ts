import { groupBy } from "@/lib/domain/collections";
import { ContentIds } from "@/lib/domain/diff/content-ids";
import { comparable } from "@/lib/domain/diff/field-diff";
import type { DocumentFormat } from "@/lib/domain/document/format";
import { findMarkers, markerFor, replaceMarkers, splice, type Edit } from "@/lib/domain/document/markers";
import { PathWriter } from "@/lib/domain/document/paths";
import { entryName, textAt, toJson, type Document, type Node, type Scalar } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import { invalidConfig } from "@/lib/domain/errors";
import { expand } from "@/lib/domain/nested/expand";
import { spansInFile } from "@/lib/domain/nested/hosts";
import { rewrite } from "./rewrite";
import { markerIds } from "./secret";

type Item = { node: Node; index: number; previous?: Node; json: string };

const PROVIDER_OR_HOST = /^(?:provider|type|model|user(?:name)?|region|\w*(?:host|url|base|endpoint))$/i;
const withoutMarkers = (text: string): string => replaceMarkers(text, () => "");

/** The word before each marker in a line, such as a flag or a user's name. */
export function labelsIn(text: string): string[] {
  return findMarkers(text).map(
    ({ start }) => /([\w.-]*)\W*$/.exec(text.slice(Math.max(0, start - 100), start))?.[1] ?? "",
  );
}

/** Pairs each secret of an old version with today's, and never by position alone. */
class SecretPairing {
  readonly edits = new Map<Scalar, Map<number, Edit>>();
  private readonly ids = new ContentIds();
  private readonly paths: PathWriter;

  constructor(
    private readonly format: DocumentFormat,
    private readonly liveMarkers: Set<string>,
  ) {
    this.paths = new PathWriter(format.identify);
  }

  pair(live: Node, old: Location): void {
    const { node } = old;
    if (this.ids.of(live) === this.ids.of(node)) return;
    if (live.kind === "map" && node.kind === "map") {
      const today = new Map(live.entries.map((entry) => [entryName(entry), entry.value]));
      for (const entry of node.entries) {
        const twin = today.get(entryName(entry));
        if (twin) this.pair(twin, { node: entry.value, parent: old, name: entryName(entry) });
      }
    } else if (live.kind === "list" && node.kind === "list") this.pairItems(live.items, node.items, old);
    else {
      // One side may be a config in a string that could not be read.
      const [current, former] = [live, node].map((side) => (side.kind === "scalar" ? side : side.host?.scalar));
      if (current && former) this.pairInText(String(current.value), { ...old, node: former });
    }
  }

  private refuse(location: Location, message: string): never {
    const advice = "Restore the old version's secrets instead.";
    throw invalidConfig({
      code: "secret_redirected",
      path: this.paths.pathOf(location),
      message: `${message} ${advice}`,
    });
  }

  private pairInText(current: string, location: Location<Scalar>): void {
    const former = String(location.node.value);
    const [today, old] = [findMarkers(current), findMarkers(former)];
    if (today.length === 0 || old.every(({ id }, index) => id === today[index]?.id)) return;
    if (today.length !== old.length)
      throw invalidConfig({
        path: this.paths.pathOf(location),
        message: "The two versions hold different numbers of secrets in this value.",
      });
    const [labels, oldLabels] = [labelsIn(current), labelsIn(former)];
    const isSameLine =
      !current.includes("\n") &&
      new Set(labels).size === labels.length &&
      labels.every((label, index) => label === oldLabels[index] || !label || !oldLabels[index]);
    if (!isSameLine && withoutMarkers(current) !== withoutMarkers(former))
      this.refuse(location, "This text has changed, so it cannot be told which of today's secrets belongs where.");
    const replaced = old.map((marker, index) => ({ ...marker, text: markerFor(today[index]?.id ?? marker.id) }));
    const { scalar, spans } = spansInFile(location.node, replaced);
    const edits = this.edits.get(scalar) ?? new Map<number, Edit>();
    for (const span of spans) edits.set(span.start, span);
    this.edits.set(scalar, edits);
  }

  /** From the surest evidence to the weakest. Each counts only where it fits one item on each side. */
  private keysFor({ node, previous, json }: Item): unknown[] {
    const identity = this.paths.identityOf(node);
    const { stableId, likeness } = this.format;
    const flag = node.kind === "scalar" ? /^-.*/.exec(textAt(previous) ?? "")?.[0] : undefined;
    const fields = node.kind === "map" ? node.entries.filter((entry) => PROVIDER_OR_HOST.test(entryName(entry))) : [];
    const destination =
      fields
        .flatMap((entry) => textAt(entry.value) ?? [])
        .sort()
        .join(" ") || undefined;
    return [
      stableId?.(node),
      [flag, withoutMarkers(json)],
      likeness?.(node) && [identity, likeness(node)],
      destination && [identity, destination],
      identity,
    ];
  }

  private pairItems(liveItems: Node[], oldItems: Node[], list: Location): void {
    const itemsIn = (nodes: Node[], others: Node[]): Item[] => {
      const unchanged = new Set(others.map((node) => this.ids.of(node)));
      return nodes
        .flatMap((node, index) =>
          unchanged.has(this.ids.of(node))
            ? []
            : [{ node, index, previous: nodes[index - 1], json: JSON.stringify(toJson(node)) }],
        )
        .filter(({ json }) => findMarkers(json).length > 0);
    };
    const [live, old] = [new Set(itemsIn(liveItems, oldItems)), new Set(itemsIn(oldItems, liveItems))];
    const keys = new Map(
      [...live, ...old].map((item) => [item, this.keysFor(item).map((key) => key && JSON.stringify(key))]),
    );
    const grouped = (items: Set<Item>, stage: number): Map<unknown, Item[]> =>
      groupBy(items, (item) => keys.get(item)?.[stage]);
    for (let stage = 0; stage < ([...keys.values()][0]?.length ?? 0); stage++) {
      const candidates = grouped(live, stage);
      for (const [key, [item, twin]] of grouped(old, stage)) {
        const [match, rival] = candidates.get(key) ?? [];
        if (!key || !item || !match || twin || rival) continue;
        live.delete(match);
        old.delete(item);
        this.pair(match.node, { node: item.node, parent: list, index: item.index });
      }
    }
    const namesLeft = new Set([...live].map(({ node }) => this.paths.identityOf(node)));
    const unsure = [...old].find(
      ({ node, json }) =>
        namesLeft.has(this.paths.identityOf(node)) && findMarkers(json).some(({ id }) => !this.liveMarkers.has(id)),
    );
    if (unsure)
      this.refuse(
        { node: unsure.node, parent: list, index: unsure.index },
        "No name, provider or host tells which of today's secrets is this item's.",
      );
  }
}

function editsFor(live: Document, target: Document, format: DocumentFormat): SecretPairing["edits"] {
  const [today, old] = [expand(live, format).root, expand(target, format).root];
  const pairing = new SecretPairing(format, new Set(markerIds(live)));
  // A file of one Kubernetes object may have come to hold another.
  const [now, then] = [format.identify(today), format.identify(old)];
  if (format.holds && now && then && now !== then) return pairing.edits;
  pairing.pair(comparable(today, old), { node: comparable(old, today) });
  return pairing.edits;
}

/** The target version with today's secret wherever both versions have one. */
export function keepCurrentSecrets(live: Document, target: Document, format: DocumentFormat): Document {
  const rewrites = [...editsFor(live, target, format)].map(([scalar, edits]) => {
    const spelling = [...edits.values()].sort((one, other) => one.start - other.start);
    return [scalar, { value: splice(String(scalar.value), spelling), spelling }] as const;
  });
  const result = rewrite(target, format.syntax, new Map(rewrites));
  const [shared] = rewrites.length > 0 ? editsFor(live, result, format).keys() : [];
  if (shared) throw invalidConfig({ message: "The old version shares one secret where today there are several." });
  return result;
}
