import { groupBy } from "@/lib/domain/collections";
import { Field, type Source } from "@/lib/domain/document/field";
import { PathWriter, toPlace } from "@/lib/domain/document/paths";
import { lineFinder } from "@/lib/domain/document/text";
import { isHosted, isSameTree, entryName, type Document } from "@/lib/domain/document/tree";
import { lineage } from "@/lib/domain/document/walk";
import { expand } from "@/lib/domain/nested/expand";
import type { Sealed } from "@/lib/domain/secrets/seal";
import { quote, warning, type CheckedFormat, type Faults, type Finding } from "./finding";
import { nestedChecks } from "./nested";

const MAX_FINDINGS = 100;
/** Far more than are shown, so that a new one is not lost behind a file's old ones. */
const MAX_FAULTS = 5000;

type Located = Omit<Finding, "new"> & { place: string };

/** A template's branches set the same keys. */
function isInTemplate(field: Field): boolean {
  return lineage(field).some(({ node }) => isHosted(node) && node.host.template.length > 0);
}

function* repeatedKeys(config: Field): Faults {
  for (const mapping of [config, ...config.descendants()]) {
    for (const entry of mapping.node.kind === "map" ? mapping.node.overridden : []) {
      const last = mapping.written(entryName(entry));
      if (!last || isSameTree(entry.value, last.node) || isInTemplate(mapping)) continue;
      const message = `${quote(entryName(entry))} is written twice, and the gateway reads only the last one. Join the two, or delete one.`;
      const dropsItems =
        (mapping === config || isHosted(mapping.node)) && entry.value.kind === "list" && entry.value.items.length > 0;
      yield { ...warning("duplicate_key", last, message), ...(dropsItems && { severity: "error" }) };
    }
  }
}

function runChecks(
  file: Document,
  format: CheckedFormat,
  numericMarkers: Source["numericMarkers"],
  maxFaults: number,
): Located[] {
  const document = expand(file, format);
  const config = new Field(document.root, { text: document.text, numericMarkers });
  const [paths, lineAt] = [new PathWriter(format.identify), lineFinder(document.text)];
  // What an anchor holds is reached once for each alias, and is mended in one place.
  const found = new Map<string, Located>();
  for (const run of [
    ...(document.repeatedKeys.length > 0 ? [repeatedKeys] : []),
    ...format.checks,
    ...(format.holds ? [nestedChecks(format)] : []),
  ]) {
    for (const { at, offset = at.offset, severity, code, message } of run(config)) {
      if (found.size === maxFaults) break;
      const key = `${offset} ${code} ${message}`;
      if (!found.has(key))
        found.set(key, {
          severity,
          code,
          path: paths.pathOf(at),
          line: lineAt(offset),
          message,
          place: toPlace(at),
        });
    }
  }
  return [...found.values()];
}

const checked = new WeakMap<Document, { key: string; format: CheckedFormat; found: Located[] }>();

/** One change's result is the next one's starting point. */
function check(
  file: Document,
  format: CheckedFormat,
  numericMarkers: Source["numericMarkers"],
  maxFaults: number,
): Located[] {
  const key = [maxFaults, ...(numericMarkers ?? [])].join();
  const known = checked.get(file);
  if (known?.key === key && known.format === format) return known.found;
  const found = runChecks(file, format, numericMarkers, maxFaults);
  checked.set(file, { key, format, found });
  return found;
}

type Sides = { old: Located[]; next: Located[] };

/** Takes from both lists the findings that they share, by some measure of sameness, and returns the rest. */
function dropShared({ old, next }: Sides, by: "path" | "place"): Sides {
  const matchKey = (finding: Located): string => `${finding.severity} ${finding[by]} ${finding.message}`;
  const waiting = groupBy(old, matchKey);
  const fresh = next.filter((finding) => !waiting.get(matchKey(finding))?.pop());
  return { old: [...waiting.values()].flat(), next: fresh };
}

/** What is wrong with `after`: new findings first, then errors, then by line. Neither side may hold a secret in the clear. */
export function findFindings(
  before: Document | undefined,
  after: Document,
  format: CheckedFormat,
  numericMarkers?: ReadonlySet<string>,
  amount: "first" | "all" = "first",
): Finding[] {
  const maxFaults = amount === "all" ? Infinity : MAX_FAULTS;
  const all = check(after, format, numericMarkers, maxFaults);
  const old = before && all.length > 0 ? check(before, format, numericMarkers, maxFaults) : [];
  // A finding stays an old one when its list item is renamed or moves.
  const fresh = new Set(dropShared(dropShared({ old, next: all }, "path"), "place").next);
  const rank = (finding: Finding): number => (finding.new ? 0 : 2) + (finding.severity === "error" ? 0 : 1);
  return all
    .map((located) => {
      const { place, ...finding } = located;
      return { ...finding, new: fresh.has(located) };
    })
    .sort((one, other) => rank(one) - rank(other) || one.line - other.line)
    .slice(0, amount === "all" ? undefined : MAX_FINDINGS);
}

/** The markers of secrets that are written as numbers: the app's stored ones, and those of a text that was just sealed. */
export function listNumericMarkers({ newSecrets }: Sealed, stored: Iterable<string> = []): Set<string> {
  return new Set([...stored, ...[...newSecrets].filter(([, secret]) => secret.isNumber).map(([id]) => id)]);
}

/** The findings of a text that was just sealed, at the lines where it was sent. */
export function findFindingsAsSent(
  live: Document | undefined,
  sealed: Sealed,
  format: CheckedFormat,
  storedNumbers?: Iterable<string>,
): Finding[] {
  return findFindings(live, sealed.masked, format, listNumericMarkers(sealed, storedNumbers));
}
