import { Composer, CST, Lexer, Parser, type Document as YamlDocument, type ErrorCode } from "yaml";
import { MAX_DEPTH, TOO_DEEP } from "./limits";
import { refusalAt } from "./text";
import type { Label, Scalar } from "./tree";

// The library's own messages quote the source, secrets included, so only its codes are used.
const CAUSES: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: "a double-quoted string has an unknown escape",
  BAD_INDENT: "the indentation does not line up, or a bracket is not closed",
  BAD_SCALAR_START: "a value that starts with this character needs quotes",
  BLOCK_AS_IMPLICIT_KEY: "the next line is indented too far, or a value with a colon needs quotes",
  BLOCK_IN_FLOW: "indented fields cannot stand inside brackets",
  KEY_OVER_1024_CHARS: "a field name is longer than 1,024 characters",
  MISSING_CHAR: "a quote, bracket, comma, colon or space is missing",
  MULTILINE_IMPLICIT_KEY: "a field name runs over several lines; a colon may be missing",
  TAB_AS_INDENT: "tabs cannot be used for indentation",
  UNEXPECTED_TOKEN: "something here is out of place",
};

/** The tags that steer Jinja, Helm and ERB. One that only fills in a value also stands in real configs, in prompts. */
const TEMPLATE_TAG = /^[ \t]*(?:\{%|<%|\{\{-? *(?:if|else|end|range|with|include|template|define|toYaml)\b)/m;
const IS_TEMPLATE = "This is a template, and not yet YAML. Render it, and use the result.";

/** What copying from a page leaves behind, and the parser takes for something else. */
const SLIPS = [
  { pattern: /^```/m, cause: "it has a Markdown code fence" },
  { pattern: /(?:^ *|[:-])\u00A0/m, cause: "it has a non-breaking space where a space belongs" },
];

type ErrorSource = number | number[] | { offset: number };

function errorOffset(source: ErrorSource): number {
  if (typeof source === "number") return source;
  return Array.isArray(source) ? (source[0] ?? 0) : source.offset;
}

/** Runs the YAML library's stages, keeping comment positions and stopping at the first error or excess of depth. */
export function composeYaml(text: string): { documents: YamlDocument.Parsed[]; comments: Scalar[]; labels: Label[] } {
  const comments: Scalar[] = [];
  const labels: Label[] = [];
  let firstError: Error | undefined;

  function fail(offset: number, code: ErrorCode): never {
    // A prompt may have such a line too, so it is blamed only for an error within a line or two of it.
    const from = text.lastIndexOf("\n", text.lastIndexOf("\n", offset - 1) - 1) + 1;
    const near = text.slice(from).split("\n", 4).join("\n");
    const tag = TEMPLATE_TAG.exec(near);
    if (tag) firstError ??= refusalAt(text, from + tag.index, IS_TEMPLATE);
    const cause =
      SLIPS.find(({ pattern }) => pattern.test(near))?.cause ?? CAUSES[code] ?? code.toLowerCase().replaceAll("_", " ");
    firstError ??= refusalAt(text, Math.min(offset, text.trimEnd().length), `Not valid YAML: ${cause}.`);
    throw firstError;
  }

  function* tokens(): Generator<CST.Token> {
    const parser = new Parser();
    let previous = "";
    for (const lexeme of new Lexer().lex(text)) {
      if (lexeme.startsWith("#") && previous !== CST.SCALAR) {
        const start = parser.offset;
        comments.push({ kind: "scalar", style: "comment", value: lexeme, start, end: start + lexeme.length });
      }
      if (/^[&!%]/.test(lexeme) && previous !== CST.SCALAR) labels.push({ text: lexeme, start: parser.offset });
      previous = lexeme;
      yield* parser.next(lexeme);
      // The stack also holds the document and the scalar being read.
      if (parser.stack.length > MAX_DEPTH + 2) throw refusalAt(text, parser.offset, TOO_DEEP);
    }
    yield* parser.end();
  }

  const composer = new Composer({ schema: "failsafe", merge: false, resolveKnownTags: false, uniqueKeys: false });
  // Left alone, the composer builds an error object for every fault, which takes seconds on a megabyte of noise.
  Object.assign(composer, {
    onError: (source: ErrorSource, code: ErrorCode, _message: string, isWarning?: boolean): void => {
      if (!isWarning) fail(errorOffset(source), code);
    },
  });

  const documents: YamlDocument.Parsed[] = [];
  for (const token of tokens()) {
    if (token.type === "error") fail(token.offset, "UNEXPECTED_TOKEN");
    documents.push(...composer.next(token));
  }
  documents.push(...composer.end());
  const [lateError] = documents.flatMap((document) => document.errors);
  if (lateError) fail(lateError.pos[0], lateError.code);
  return { documents, comments, labels };
}
