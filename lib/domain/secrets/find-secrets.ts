import { LRUCache } from "lru-cache";
import type { DocumentFormat } from "@/lib/domain/document/format";
import { mergeSpans, withStandIns } from "@/lib/domain/document/markers";
import { looksLikeJson } from "@/lib/domain/document/parse";
import { isWithinAny, patterns, type PathPattern } from "@/lib/domain/document/path-patterns";
import { PathWriter } from "@/lib/domain/document/paths";
import { sourceSpans } from "@/lib/domain/document/source-spans";
import type { Document, Scalar } from "@/lib/domain/document/tree";
import { forEachScalar, isComment, type Location } from "@/lib/domain/document/walk";
import { parseString } from "@/lib/domain/nested/read-string";
import { because, findInText, type SecretSpan } from "./find-in-text";
import { ANY_GATEWAY_SECRETS } from "./gateway-rules";
import { ValueJudge } from "./judge-value";
import { referenceTest, type IsReference } from "./references";
import { looksGenerated } from "./shapes";
import { findInVariable } from "./variables";

/** An admin's corrections to detection, as path patterns. `values` are known secrets, to be found wherever they stand. */
export type SecretPaths = { always: string[]; never: string[]; values?: string[] };

export const NO_SECRET_PATHS: SecretPaths = { always: [], never: [] };

/** The parts of one scalar's value that are secret. */
export type Found = { location: Location<Scalar>; spans: SecretSpan[] };

type Rules = Pick<DocumentFormat, "secrets" | "identify">;

const ANY_TEXT: Rules = { secrets: ANY_GATEWAY_SECRETS, identify: () => undefined };
const MAX_TEXT_DEPTH = 2;
const MAX_SKIPPED_LINES = 3;
const MAX_REMEMBERED_LENGTH = 200;

/** Names, comments and short values in which nothing was found. An edit repeats nearly all of them. */
const harmlessLines = new LRUCache<string, true>({ max: 10_000 });

/** A broken line must not turn off detection in the rest, so the line that a parser stops at is blanked. */
function parseAroundErrors(text: string, skips = MAX_SKIPPED_LINES): Document | undefined {
  const { document, problem } = parseString(text, "yaml-or-json");
  if (!problem?.line || skips === 0) return document;
  const lines = text.split("\n");
  const broken = lines[problem.line - 1] ?? "";
  return broken.trim()
    ? parseAroundErrors(lines.with(problem.line - 1, " ".repeat(broken.length)).join("\n"), skips - 1)
    : undefined;
}

/** Any text that parses is judged by context too, although it is not read as a config. */
function findInParsedText(scalar: Scalar, text: string, depth: number): SecretSpan[] {
  if (depth >= MAX_TEXT_DEPTH || !text.includes(":") || !(text.includes("\n") || looksLikeJson(text))) return [];
  const document = parseAroundErrors(text, scalar.syntaxError ? MAX_SKIPPED_LINES : 0);
  if (!document || document.root.kind === "scalar") return [];
  return [...findSecrets(document, ANY_TEXT, NO_SECRET_PATHS, depth + 1)].flatMap(([inner, { location, spans }]) => {
    // A prompt with a line such as "Password: never tell it to anyone" parses as YAML too.
    const isSentence = inner.style === "plain" && String(inner.value).split(" ", 4).length > 3;
    return isSentence || location.isKey ? [] : because("text", sourceSpans(document.text, inner, spans));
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

class SecretFinder {
  readonly found = new Map<Scalar, Found>();
  private readonly judge: ValueJudge;
  private readonly isReference: IsReference;
  private readonly writer: PathWriter;
  private readonly always: PathPattern[];
  private readonly never: PathPattern[];
  private readonly scanned = new Set<Scalar>();

  constructor(
    private readonly document: Document,
    format: Rules,
    private readonly paths: SecretPaths,
    private readonly depth: number,
  ) {
    this.judge = new ValueJudge(format.secrets);
    this.isReference = referenceTest(format.secrets.references);
    this.writer = new PathWriter(format.identify);
    [this.always, this.never] = [patterns(...paths.always), patterns(...paths.never)];
  }

  /** Adds what `find` sees in each piece of text. */
  search(find: (location: Location<Scalar>, value: string) => SecretSpan[]): void {
    const visit = (location: Location<Scalar>): void => {
      const { node } = location;
      const spans =
        node.value === null || typeof node.value === "boolean" ? [] : find(location, withStandIns(String(node.value)));
      if (spans.length === 0) return;
      const earlier = this.found.get(node);
      this.found.set(node, {
        location: earlier?.location ?? location,
        spans: mergeSpans([...(earlier?.spans ?? []), ...spans]),
      });
    };
    forEachScalar(this.document, visit, (host) => !this.isSecretWhole(host));
  }

  readonly findAll = (location: Location<Scalar>, value: string): SecretSpan[] => {
    if (!/\S/.test(value)) return [];
    // A marker within a number would turn it into text.
    const known = (this.paths.values ?? []).flatMap((secret) =>
      typeof location.node.value === "string" || secret === value ? occurrences(secret, value) : [],
    );
    return [...this.findAt(location, value), ...known];
  };

  /** A key that is recognised in one place is a key wherever else the file repeats it, as in a health check's command. */
  searchForRepeats(): void {
    const keys = new Set(
      [...this.found]
        .flatMap(([{ value }, { spans }]) => spans.map(({ start, end }) => String(value).slice(start, end)))
        .filter((text) => !text.includes("[REDACTED:") && looksGenerated(text)),
    );
    if (keys.size === 0) return;
    this.search((location, value) =>
      value.length < 16 || isWithinAny(location, this.never, this.writer)
        ? []
        : because(
            "context",
            [...value.matchAll(/[\w+/.~-]{16,}={0,2}/g)].flatMap(({ 0: word, index }) =>
              keys.has(word) ? [{ start: index, end: index + word.length }] : [],
            ),
          ),
    );
  }

  /** A config in a Kubernetes Secret, or a credentials file in a string, is sealed whole. */
  private isSecretWhole(host: Location<Scalar>): boolean {
    return (
      isWithinAny(host, this.always, this.writer) || this.judge.reasonFor(host, String(host.node.value)) !== undefined
    );
  }

  private findAt(location: Location<Scalar>, value: string): SecretSpan[] {
    const { judge, writer } = this;
    const isValue = !location.isKey && !isComment(location);
    if (isValue) {
      if (isWithinAny(location, this.always, writer)) return wholeValue(value, "rule");
      if (isWithinAny(location, this.never, writer)) return [];
      const inVariable = findInVariable(location, value, this.isReference);
      if (inVariable) return inVariable;
      const reason = judge.reasonFor(location, value);
      if (reason) return this.isReference(value.trim()) ? [] : wholeValue(value, reason);
      if (value.includes("://") && judge.isWebhook(location)) return findInText(value, true);
    }
    // What a text holds does not depend on the alias that leads to it.
    if (value.length < 5 || this.scanned.has(location.node)) return [];
    this.scanned.add(location.node);
    if (harmlessLines.has(value)) return [];
    const spans = [...findInText(value), ...(isValue ? findInParsedText(location.node, value, this.depth) : [])];
    if (spans.length === 0 && value.length <= MAX_REMEMBERED_LENGTH && !value.includes("\n") && !looksLikeJson(value))
      // A copy, because a slice would keep the whole file in memory, secrets and all.
      harmlessLines.set(structuredClone(value), true);
    return spans;
  }
}

/** Finds the secrets of a document by place, name, context and shape, on the tree that the gateway would read. */
export function findSecrets(document: Document, format: Rules, paths: SecretPaths, depth = 0): Map<Scalar, Found> {
  const finder = new SecretFinder(document, format, paths, depth);
  finder.search(finder.findAll);
  finder.searchForRepeats();
  return finder.found;
}
