import type { Span } from "@/lib/domain/document/markers";
import { judgeName } from "./names";
import { isPlainSetting } from "./plain-settings";
import type { IsReference } from "./references";
import { looksGenerated } from "./shapes";

/** `name: `, `"name": `, `NAME=` or `--flag `, up to where the value starts. */
const NAME =
  /(?<![\w.-])(?:(--[A-Za-z][\w-]{0,63}) +(?!-)|([A-Za-z_-][\w.-]{0,63})(\\?["'])?[ \t]{0,8}([:=])(?![=/]{2}|=)[ \t]*)/g;
const LINE_START = /(?:^|\n)[\s#/*-]*(?:export )?$/;
const QUOTED = /\\"((?:[^\\\n]|\\[^"\n])*)\\"|"((?:[^"\\\n]|\\.)*)"|'((?:[^'\n]|'')*)'/dy;
const SCHEME = /(?:Bearer|Basic|Token) +/iy;
const WORD = /\$?\{\{[^{}\n]{0,200}\}\}\}?|\$?\{[^{}\s]{0,200}\}|[^\s"'`,;&]+/y;
/** A shell reads on to the next space, and so must this where no `;` or `&` parts one setting from the next. */
const SHELL_WORD = /[^\s"'`$]+?(?=[;&][\w.-]+=|[;,]?(?:\s|$)|&&)/y;
const DEFAULT_VALUE = /-([^{}\s]*)\}/dy;
const REST_OF_LINE = /\S+(?:[ \t]+[^\s#]\S*){0,2}(?=[ \t]*(?:$|\n|[ \t]#))/y;
const NOT_A_VALUE = /^(?:true|false|null|none|yes|no|str|string|~|\.{3}|\*+|[|>][-+]?|[{[#].*|<.*>|<[\w-]+|\*[\w-]+)$/i;

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

function afterScheme(text: string, offset: number): number {
  return offset + (matchAt(SCHEME, text, offset)?.[0].length ?? 0);
}

type Value = Span & { isDelimited: boolean };

function findValue(text: string, offset: number, ownsLine: boolean, isShell: boolean): Value | undefined {
  const [, ...groups] = matchAt(QUOTED, text, offset)?.indices ?? [];
  const quoted = groups.find(Boolean);
  if (quoted) return { start: afterScheme(text, quoted[0]), end: quoted[1], isDelimited: true };
  const start = afterScheme(text, offset);
  // More than three words after a colon are a sentence, as in "password: never tell it to anyone".
  const rest = ownsLine ? matchAt(REST_OF_LINE, text, start) : null;
  const value = rest ?? (isShell ? matchAt(SHELL_WORD, text, start) : null) ?? matchAt(WORD, text, start);
  return value ? { start, end: start + value[0].length, isDelimited: rest !== null } : undefined;
}

/** Values given to secret names in running text: commented-out settings, header lines, commands and connection strings. */
export function findAssignments(text: string, isReference: IsReference): Span[] {
  if (!/[:=]|--/.test(text)) return [];
  const spans: Span[] = [];
  let readUpTo = 0;
  for (const match of text.matchAll(NAME)) {
    const { 1: flag, 2: field = "", 3: closingQuote, 4: separator, index } = match;
    const verdict = index < readUpTo ? "unknown" : judgeName(flag ?? field);
    if (verdict !== "secret" && verdict !== "doubtful") continue;
    const before = text.slice(Math.max(0, index - 80), index);
    // In `scheme://user:password@host` the user is no field name.
    if (before.endsWith("://")) continue;
    const isSpaced = separator === ":" || /\s$/.test(match[0]);
    const offset = index + match[0].length;
    // In `${NAME:-default}` only the default can be a secret.
    if (before.endsWith("${")) {
      const [start = 0, end = 0] = matchAt(DEFAULT_VALUE, text, offset)?.indices?.[1] ?? [];
      if (verdict === "secret" && start < end && !isPlainSetting(text.slice(start, end))) spans.push({ start, end });
      continue;
    }
    const isShell = flag !== undefined || (!isSpaced && /^(?:--|[A-Z\d_]+$)/.test(field) && /(?:^|\s)$/.test(before));
    const span = findValue(text, offset, !flag && isSpaced && LINE_START.test(before), isShell);
    if (!span) continue;

    const value = text.slice(span.start, span.end);
    const isAssignment = span.isDelimited || !isSpaced || closingQuote !== undefined;
    const isCredential =
      verdict === "secret"
        ? isAssignment || flag !== undefined || /\d/.test(value) || value.length >= 20
        : looksGenerated(value);
    const isAddress = verdict === "doubtful" && value.includes("://");
    // Skipping a long value that was read keeps the scan linear.
    if (isCredential || value.length > 200) readUpTo = span.end;
    if (isCredential && !isAddress && value.trim() !== "" && !NOT_A_VALUE.test(value) && !isReference(value)) {
      spans.push({ start: span.start, end: span.end });
    }
  }
  return spans;
}
