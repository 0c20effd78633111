import { looksLikeJson, parse, tryParse } from "@/lib/domain/document/parse";
import { isWithinAny, patterns } from "@/lib/domain/document/path-patterns";
import { PathWriter } from "@/lib/domain/document/paths";
import type { Document, Scalar } from "@/lib/domain/document/tree";
import { forEachScalar, isComment, type Location } from "@/lib/domain/document/walk";
import type { Format } from "@/lib/domain/formats/format";
import { generic } from "@/lib/domain/formats/generic";
import { because, findInText, type SecretSpan } from "./find-in-text";
import { ValueJudge } from "./judge-value";
import { mergeSpans, withStandIns } from "./markers";
import { referenceTest } from "./references";
import { sourceSpans } from "./source-spans";

/** An admin's corrections to detection, as path patterns. `values` are known secrets, to be found wherever they stand. */
export type SecretPaths = { always: string[]; never: string[]; values?: string[] };

export const NO_SECRET_PATHS: SecretPaths = { always: [], never: [] };

/** The parts of one scalar's value that are secret. */
export type Found = { location: Location<Scalar>; spans: SecretSpan[] };

const DEEPEST_EMBEDDING = 2;

/** A config inside a string, as in a ConfigMap, is parsed so that its values are judged in their context. */
function findInEmbedded(text: string, depth: number): SecretSpan[] {
  if (depth >= DEEPEST_EMBEDDING || !text.includes(":") || !(text.includes("\n") || looksLikeJson(text))) return [];
  const document = tryParse(() => parse(text, "yaml-or-json"));
  if (!document || document.root.kind === "scalar") return [];
  return [...findSecrets(document, generic, NO_SECRET_PATHS, depth + 1)].flatMap(([scalar, { location, spans }]) => {
    // A prompt with a line such as "Password: never tell it to anyone" parses as YAML too.
    const isSentence = scalar.style === "plain" && String(scalar.value).split(" ", 4).length > 3;
    return isSentence || location.isKey ? [] : because("text", sourceSpans(text, scalar, spans));
  });
}

function wholeValue(value: string, reason: SecretSpan["reason"]): SecretSpan[] {
  return [{ start: 0, end: value.length, reason }];
}

function occurrences(secret: string, text: string): SecretSpan[] {
  const found: SecretSpan[] = [];
  for (let start = text.indexOf(secret); start !== -1; start = text.indexOf(secret, start + secret.length))
    found.push({ start, end: start + secret.length, reason: "rule" });
  return found;
}

/** Finds the secrets of a document by place, name, context and shape, on the tree that the gateway would read. */
export function findSecrets(document: Document, format: Format, paths: SecretPaths, depth = 0): Map<Scalar, Found> {
  const judge = new ValueJudge(format.secrets);
  const isReference = referenceTest(format.secrets.references);
  const writer = new PathWriter(format.identify);
  const [always, never] = [patterns(...paths.always), patterns(...paths.never)];
  const found = new Map<Scalar, Found>();
  const scanned = new Set<Scalar>();

  function findAt(location: Location<Scalar>, value: string): SecretSpan[] {
    const isValue = !location.isKey && !isComment(location);
    if (isValue) {
      if (isWithinAny(location, always, writer)) return wholeValue(value, "rule");
      if (isWithinAny(location, never, writer)) return [];
      const reason = judge.reasonFor(location, value);
      if (reason) return isReference(value.trim()) ? [] : wholeValue(value, reason);
      if (value.includes("://") && judge.isWebhook(location)) return findInText(value, true);
    }
    // What a text holds does not depend on the alias that leads to it.
    if (value.length < 5 || scanned.has(location.node)) return [];
    scanned.add(location.node);
    return [...findInText(value), ...(isValue ? findInEmbedded(value, depth) : [])];
  }

  forEachScalar(document, (location) => {
    const { node } = location;
    if (node.value === null || typeof node.value === "boolean") return;
    const value = withStandIns(String(node.value));
    // A marker within a number would turn it into text.
    const known = (paths.values ?? []).flatMap((secret) =>
      typeof node.value === "string" || secret === value ? occurrences(secret, value) : [],
    );
    const spans = /\S/.test(value) ? [...findAt(location, value), ...known] : [];
    if (spans.length === 0) return;
    const earlier = found.get(node);
    found.set(node, {
      location: earlier?.location ?? location,
      spans: mergeSpans([...(earlier?.spans ?? []), ...spans]),
    });
  });
  return found;
}
