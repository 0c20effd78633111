import { canonicalText } from "@/lib/domain/document/canonical";
import type { DocumentFormat } from "@/lib/domain/document/format";
import { hasMarker, markerFor, mergeSpans, splice } from "@/lib/domain/document/markers";
import { parse } from "@/lib/domain/document/parse";
import { sourceSpans } from "@/lib/domain/document/source-spans";
import { checkSize } from "@/lib/domain/document/text";
import {
  toJson,
  withValues,
  type Document,
  type Json,
  type Scalar,
  type SealedDocument,
} from "@/lib/domain/document/tree";
import { missingCategories, repeatedFields, shapeProblems } from "@/lib/domain/document/validate";
import type { Location } from "@/lib/domain/document/walk";
import { invalidConfig, type Problem } from "@/lib/domain/errors";
import { expand } from "@/lib/domain/nested/expand";
import { spansInFile } from "@/lib/domain/nested/hosts";
import { MarkerAssigner, type Recognise } from "./assign-markers";
import { labelProblems } from "./check-labels";
import { markerFaults } from "./check-markers";
import type { SecretSpan, Reason } from "./find-in-text";
import { findSecrets, type Found, type SecretPaths } from "./find-secrets";
import { placesIn, type MarkerPlaces } from "./places";
import { rewrite, type Rewrite } from "./rewrite";
import { safeLocator } from "./safe-locator";
import type { Secret } from "./secret";

export type SealOptions = {
  format: DocumentFormat;
  secretPaths: SecretPaths;
  /** The ids in the tenant's category registry. */
  registry: ReadonlySet<string>;
  markerPlaces: MarkerPlaces;
  /** Trusts the markers, for a content that was checked when it was stored. */
  isStored?: boolean;
  live?: Document;
  /** Left out for a caller who may not edit directly, so that no answer confirms a guessed secret. */
  recognise?: Recognise;
  /** New secrets that came beside the text, by the markers that it already has for them. */
  supplied?: ReadonlyMap<string, Secret>;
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
  /** The document as it was sent, lines and all, but with markers for values. Findings are worked out on it. */
  masked: Document;
};

/** A secret that was typed in the clear: where it lies in a scalar of the file, and in the expanded document. */
type Typed = SecretSpan & { location: Location<Scalar> };

/** By the scalar of the file that holds them. A span that has a marker in it is either that marker or a fault. */
function typedSecrets(found: Map<Scalar, Found>): Map<Scalar, Typed[]> {
  const typed = new Map<Scalar, Typed[]>();
  for (const [node, { location, spans }] of found) {
    const clear = spans.filter(({ start, end }) => !hasMarker(String(node.value).slice(start, end)));
    const inFile = spansInFile(
      node,
      clear.map((span) => ({ ...span, location })),
    );
    const list = typed.get(inFile.scalar) ?? [];
    for (const span of inFile.spans) list.push(span);
    if (list.length > 0) typed.set(inFile.scalar, list);
  }
  return new Map([...typed].map(([scalar, spans]) => [scalar, mergeSpans(spans)]));
}

function sealScalar(
  text: string,
  node: Scalar,
  spans: Typed[],
  format: DocumentFormat,
  markers: MarkerAssigner,
): Rewrite {
  const value = String(node.value);
  const markerAt = ({ location }: Typed, secret: Secret): string =>
    markerFor(markers.idFor(format.isCanonical ? { ...secret, spelling: undefined } : secret, location));
  const [first] = spans;
  if (first && first.end - first.start === value.length && node.style !== "comment") {
    const spelling = { whole: text.slice(node.start, node.end) };
    return {
      value: markerAt(first, { text: value, spelling, ...(typeof node.value !== "string" && { isNumber: true }) }),
    };
  }
  const written = sourceSpans(text, node, spans);
  const parts = spans.map((span, index) => {
    const spelling = { part: text.slice(written[index]?.start, written[index]?.end) };
    return {
      start: span.start,
      end: span.end,
      text: markerAt(span, { text: value.slice(span.start, span.end), spelling }),
    };
  });
  return { value: splice(value, parts), spelling: parts };
}

/** The data to validate: masked, but with a sealed number still a number. */
function maskedData(masked: Document, rewrites: Map<Scalar, Rewrite>): Json {
  const numbers = new Set(
    [...rewrites].flatMap(([scalar, { value }]) => (typeof scalar.value === "string" ? [] : [value])),
  );
  return toJson(masked.root, (scalar) => (numbers.has(scalar.value) ? 0 : toJson(scalar)));
}

/** Replaces every secret with a marker and validates the result. Problems refer to lines of the text as it was sent. */
export function seal(raw: Document, options: SealOptions): Sealed {
  const { format, supplied, isStored = false } = options;
  const [sent, live] = [expand(raw, format), options.live && expand(options.live, format)];
  const found = findSecrets(sent, format, options.secretPaths);
  const markers = new MarkerAssigner(format, live, options.recognise);
  for (const [id, secret] of supplied ?? []) markers.newSecrets.set(id, secret);
  const suppliedPlaces = supplied && [...placesIn(sent)].filter(([id]) => supplied.has(id));
  const places = suppliedPlaces ? new Map([...options.markerPlaces, ...suppliedPlaces]) : options.markerPlaces;
  const typed = typedSecrets(found);
  const rewrites = new Map(
    [...typed].map(([scalar, spans]) => [scalar, sealScalar(raw.text, scalar, spans, format, markers)]),
  );

  const masked = withValues(raw, new Map([...rewrites].map(([scalar, { value }]) => [scalar, value])));
  const locate = safeLocator(sent, found, format);
  const repeated = repeatedFields(expand(masked, format), format);
  const faults = markerFaults(sent, { places, live, isStored, secretsAt: (scalar) => found.get(scalar)?.spans ?? [] });
  const problems = [
    ...faults.map(({ location, message }) => ({ ...locate(location), message })),
    ...(isStored ? [] : labelProblems(sent, format)),
    ...(format.holds ? [] : shapeProblems(masked, format, maskedData(masked, rewrites))),
    ...missingCategories(masked, format, options.registry),
    ...(format.isCanonical ? repeated : []),
  ];
  if (problems.length > 0) throw invalidConfig(...problems);

  const document = format.isCanonical ? canonical(masked, format) : rewrite(raw, format.syntax, rewrites);
  if (!isStored && rewrites.size > 0) checkSize(document.text);
  const newPlaces = placesIn(expand(document, format), format.holds && markers.newSecrets);
  const firstSpans = new Map(
    [...typed.values()]
      .flat()
      .reverse()
      .map((span) => [span.location, span.reason]),
  );
  return {
    document: document as SealedDocument,
    newSecrets: new Map([...markers.newSecrets].filter(([id]) => newPlaces.has(id))),
    places: newPlaces,
    sealedValues: [...firstSpans]
      .reverse()
      .map(([location, reason]) => ({ ...locate(location), reason }))
      .sort((one, other) => one.line - other.line),
    warnings: repeated,
    masked,
  };
}

function canonical(masked: Document, format: DocumentFormat): Document {
  const text = canonicalText(masked, format);
  checkSize(text);
  return parse(text, format.syntax);
}
