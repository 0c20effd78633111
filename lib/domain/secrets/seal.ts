import { parse } from "@/lib/domain/document/parse";
import { placeOf } from "@/lib/domain/document/paths";
import { checkSize } from "@/lib/domain/document/text";
import { toJson, withValues, type Document, type Json, type Scalar } from "@/lib/domain/document/tree";
import { forEachScalar } from "@/lib/domain/document/walk";
import { invalidConfig, type Problem } from "@/lib/domain/errors";
import { findFindings } from "@/lib/domain/findings/find-findings";
import type { Finding } from "@/lib/domain/findings/finding";
import { canonicalText } from "@/lib/domain/formats/canonical";
import type { Format } from "@/lib/domain/formats/format";
import { locator, missingCategories, repeatedFields, shapeProblems } from "@/lib/domain/formats/validate";
import { MarkerAssigner, type Recognise } from "./assign-markers";
import { labelProblems } from "./check-labels";
import { markerFaults, type MarkerFault, type MarkerPlaces } from "./check-markers";
import type { SecretSpan, Reason } from "./find-in-text";
import { findSecrets, type Found, type SecretPaths } from "./find-secrets";
import { findMarkers, markerFor, splice } from "./markers";
import { rewrite, type Rewrite } from "./rewrite";
import { markerUses, type SealedDocument, type Secret } from "./secret";
import { sourceSpans } from "./source-spans";

export type SealOptions = {
  format: Format;
  secretPaths: SecretPaths;
  /** The ids in the tenant's category registry. */
  registry: ReadonlySet<string>;
  /** `"stored"` trusts the markers, for a content that was checked when it was stored. */
  markerPlaces: MarkerPlaces | "stored";
  live?: Document;
  /** Left out for a caller who may not edit directly, so that no answer confirms a guessed secret. */
  recognise?: Recognise;
};

export type SealedValue = { path?: string; line: number; reason: Reason };

export type Sealed = {
  document: SealedDocument;
  newSecrets: Map<string, Secret>;
  /** Where each marker of the document stands. */
  places: Map<string, string[]>;
  /** What was typed in the clear and is now hidden. */
  sealedValues: SealedValue[];
  warnings: Problem[];
  /** Its findings, at the lines of the text as it was sent. `numericMarkers` are those of the app's stored secrets. */
  findings: (numericMarkers?: ReadonlySet<string>) => Finding[];
};

/** Spans that are not sealed yet. One that holds a marker is either that marker or a fault. */
function typedSpans({ location, spans }: Found): SecretSpan[] {
  const value = String(location.node.value);
  return spans.filter(({ start, end }) => findMarkers(value.slice(start, end)).length === 0);
}

function sealScalar(text: string, found: Found, format: Format, markers: MarkerAssigner): Rewrite | undefined {
  const { location } = found;
  const { node } = location;
  const value = String(node.value);
  const spans = typedSpans(found);
  const [first] = spans;
  if (!first) return undefined;
  const markerOf = (secret: Secret): string =>
    markerFor(markers.idFor(format.isCanonical ? { ...secret, spelling: undefined } : secret, location));

  if (first.end - first.start === value.length && node.style !== "comment") {
    const spelling = { whole: text.slice(node.start, node.end) };
    return { value: markerOf({ text: value, spelling, ...(typeof node.value !== "string" && { isNumber: true }) }) };
  }
  const written = sourceSpans(text, node, spans);
  const parts = spans.map(({ start, end }, index) => {
    const spelling = { part: text.slice(written[index]?.start, written[index]?.end) };
    return { start, end, text: markerOf({ text: value.slice(start, end), spelling }) };
  });
  return { value: splice(value, parts), spelling: parts };
}

/** The data to validate: masked, but with a sealed number still a number. */
function dataOf(masked: Document, rewrites: Map<Scalar, Rewrite>): Json {
  const numbers = new Set(
    [...rewrites].flatMap(([scalar, { value }]) => (typeof scalar.value === "string" ? [] : [value])),
  );
  return toJson(masked.root, (scalar) => (numbers.has(scalar.value) ? 0 : toJson(scalar)));
}

function placesIn(document: Document): Map<string, string[]> {
  const places = new Map<string, Set<string>>();
  for (const { id, location } of markerUses(document))
    places.set(id, (places.get(id) ?? new Set()).add(placeOf(location)));
  return new Map([...places].map(([id, set]) => [id, [...set]]));
}

/** Paths are taken from the masked copy, where no field name or list identity on them can be a secret. */
function faultProblems(masked: Document, format: Format, faults: MarkerFault[]): Problem[] {
  if (faults.length === 0) return [];
  const locate = locator(masked, format);
  const byVisit = new Map(faults.map(({ visit, message }) => [visit, message]));
  const problems: Problem[] = [];
  let visit = 0;
  forEachScalar(masked, (location) => {
    const message = byVisit.get((visit += 1));
    if (message) problems.push({ ...locate(location), message });
  });
  return problems;
}

/** Replaces every secret with a marker and validates the result. Problems refer to lines of the text as it was sent. */
export function seal(raw: Document, options: SealOptions): Sealed {
  const { format, markerPlaces, live } = options;
  const found = findSecrets(raw, format, options.secretPaths);
  const markers = new MarkerAssigner(format, live, options.recognise);
  const rewrites = new Map<Scalar, Rewrite>();
  for (const [scalar, entry] of found) {
    const sealed = sealScalar(raw.text, entry, format, markers);
    if (sealed) rewrites.set(scalar, sealed);
  }

  const masked = withValues(raw, new Map([...rewrites].map(([scalar, { value }]) => [scalar, value])));
  const repeated = repeatedFields(masked, format);
  const faults = markerPlaces === "stored" ? [] : markerFaults(raw, found, markerPlaces, live);
  const problems = [
    ...faultProblems(masked, format, faults),
    ...(markerPlaces === "stored" ? [] : labelProblems(raw, format)),
    ...shapeProblems(masked, format, dataOf(masked, rewrites)),
    ...missingCategories(masked, format, options.registry),
    ...(format.isCanonical ? repeated : []),
  ];
  if (problems.length > 0) throw invalidConfig(...problems);

  const document = format.isCanonical ? canonical(masked, format) : rewrite(raw, format.syntax, rewrites);
  const places = placesIn(document);
  return {
    document: document as SealedDocument,
    newSecrets: new Map([...markers.newSecrets].filter(([id]) => places.has(id))),
    places,
    sealedValues: describeSealed(masked, format, found, rewrites),
    warnings: repeated,
    findings(numericMarkers = new Set()) {
      const typed = [...markers.newSecrets].filter(([, secret]) => secret.isNumber).map(([id]) => id);
      return findFindings(live, masked, format, new Set([...numericMarkers, ...typed]));
    },
  };
}

function canonical(masked: Document, format: Format): Document {
  const text = canonicalText(masked, format);
  checkSize(text);
  return parse(text, format.syntax);
}

function describeSealed(
  masked: Document,
  format: Format,
  found: Map<Scalar, Found>,
  rewrites: Map<Scalar, Rewrite>,
): SealedValue[] {
  if (rewrites.size === 0) return [];
  const locate = locator(masked, format);
  const reasons = new Map([...rewrites.keys()].map((scalar) => [scalar.start, found.get(scalar)?.spans[0]?.reason]));
  const values: SealedValue[] = [];
  forEachScalar(masked, (location) => {
    const reason = location.node.value === null ? undefined : reasons.get(location.node.start);
    if (!reason) return;
    reasons.delete(location.node.start);
    values.push({ ...locate(location), reason });
  });
  return values.sort((left, right) => left.line - right.line);
}
