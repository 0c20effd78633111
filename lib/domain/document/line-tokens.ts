import type { Span } from "./markers";

export type TokenKind = "key" | "string" | "literal" | "comment" | "label" | "dash" | "block" | "punctuation";
export type Token = Span & { kind: TokenKind };

const SPACE = /\s*/y;
const COMMENT = /(?:#|\/\/|\/\*).*/sy;
const DASH = /-(?=\s|$)/y;
const LABEL = /[&*!][^\s,[\]{}]+/y;
const BLOCK = /[|>][-+\d]{0,2}(?=\s*$|\s+#)/y;
const BRACKET = /(?!\[REDACTED:)[[\]{},:]/y;
const QUOTED = /"[^"\\]*(?:\\.[^"\\]*)*"?|'[^']*(?:''[^']*)*'?/y;
const PLAIN = /(?:[^\s:]+|:(?=\S)|\s+(?=[^\s#]))+/y;
const PLAIN_IN_BRACKETS = /(?:\[REDACTED:\w+\]|[^\s:,[\]{}]+|:(?=[^\s,[\]{}])|\s+(?=[^\s#,\]}]))+/y;
const COLON = /\s*:/y;
/** The comma is there for a line of JSON inside a YAML string, which is read without the lines before it. */
const LITERAL = /^(?:[-+]?\.?\d[\d_]*(?:\.\d*)?(?:e[-+]?\d+)?|true|false|null|~)(?=,?$)/i;

/**
 * Splits one line of YAML or JSON, however broken, given how many brackets are open before it. A parser would need the
 * whole text, which neither a half-typed file nor a few rows of a long diff can afford.
 */
export function tokeniseLine(line: string, openBrackets = 0): Token[] {
  const tokens: Token[] = [];
  let [start, depth] = [0, openBrackets];
  const findEnd = (pattern: RegExp, from = start): number | undefined => {
    pattern.lastIndex = from;
    return pattern.test(line) ? pattern.lastIndex : undefined;
  };
  const take = (kind: TokenKind, pattern: RegExp): Token | undefined => {
    const end = findEnd(pattern);
    return end === undefined ? undefined : { kind, start, end };
  };
  function scalar(): Token {
    const end = findEnd(QUOTED) ?? findEnd(depth > 0 ? PLAIN_IN_BRACKETS : PLAIN) ?? start + 1;
    if (findEnd(COLON, end)) return { kind: "key", start, end };
    const literal = LITERAL.exec(line.slice(start, end))?.[0];
    return literal ? { kind: "literal", start, end: start + literal.length } : { kind: "string", start, end };
  }
  while ((start = findEnd(SPACE) ?? start) < line.length) {
    const isValue = tokens.length > 0 && depth === 0 && line[start] === "/";
    const token =
      (isValue ? undefined : take("comment", COMMENT)) ??
      take("dash", DASH) ??
      take("label", LABEL) ??
      take("block", BLOCK) ??
      take("punctuation", BRACKET) ??
      scalar();
    if (token.kind === "punctuation" && "[{".includes(line.charAt(start))) depth += 1;
    if (token.kind === "punctuation" && "]}".includes(line.charAt(start))) depth = Math.max(0, depth - 1);
    tokens.push(token);
    start = token.end;
  }
  return tokens;
}
