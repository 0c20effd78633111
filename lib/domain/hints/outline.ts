import { tokeniseLine, type Token } from "@/lib/domain/document/line-tokens";
import type { Span } from "@/lib/domain/document/markers";

/** A part of a text that need not parse. A `word` stands where a key would, and has no colon yet. */
export type Part = Span & {
  kind: "document" | "key" | "item" | "value" | "word";
  /** Without its quotes. */
  text: string;
  column: number;
  parent?: Part;
  children: Part[];
  isInBrackets: boolean;
  /** Its value is a block string, whose lines are outlined like any others. */
  holdsBlock?: boolean;
};

type Bracket = { owner: Part; isList: boolean; key?: Part };

const newDocument = (): Part => ({
  kind: "document",
  text: "",
  start: 0,
  end: 0,
  column: -1,
  children: [],
  isInBrackets: false,
});

class Outliner {
  readonly parts: Part[] = [];
  /** The innermost key or item that the indentation has opened. */
  private open = newDocument();
  private brackets: Bracket[] = [];
  private line = "";
  private offset = 0;

  readLine(line: string, offset: number): void {
    [this.line, this.offset] = [line, offset];
    const indent = line.search(/\S/);
    // A line that steers a Helm template says nothing about the structure.
    if (indent < 0 || line.startsWith("{{", indent)) return;
    if (/^---(?:\s|$)/.test(line)) {
      [this.open, this.brackets] = [newDocument(), []];
      return;
    }
    // A bracket that is not closed yet must not swallow the rest of the file.
    if (indent <= this.open.column && !/[\]}#]/.test(line.charAt(indent))) this.brackets = [];
    for (const token of tokeniseLine(line, this.brackets.length)) {
      const bracket = this.brackets.at(-1);
      if (bracket) this.readInBrackets(token, bracket);
      else this.readIndented(token, token.start === indent);
    }
  }

  private add(kind: Part["kind"], { start, end }: Token, parent: Part): Part {
    const part: Part = {
      kind,
      text: kind === "item" ? "" : this.line.slice(start, end).replace(/^(["'])(.*?)\1?$/s, "$2"),
      start: this.offset + start,
      end: this.offset + (kind === "item" ? start : end),
      column: start,
      parent,
      children: [],
      isInBrackets: this.brackets.length > 0,
    };
    parent.children.push(part);
    this.parts.push(part);
    return part;
  }

  private readIndented(token: Token, isFirst: boolean): void {
    const { kind, start } = token;
    if (kind === "comment") return;
    // A list's dashes may stand in the column of its key.
    const isClosed = ({ column, kind: openKind }: Part): boolean =>
      column > start || (column === start && !(kind === "dash" && openKind === "key"));
    while (isFirst && this.open.parent && isClosed(this.open)) this.open = this.open.parent;
    const sign = this.line.charAt(start);
    if (kind === "dash" || kind === "key") this.open = this.add(kind === "key" ? "key" : "item", token, this.open);
    else if (kind === "block") this.open.holdsBlock = true;
    else if (kind === "string" || kind === "literal")
      this.add(isFirst || this.open.kind === "item" ? "word" : "value", token, this.open);
    else if (sign === "[" || sign === "{") this.brackets.push({ owner: this.open, isList: sign === "[" });
  }

  private readInBrackets(token: Token, bracket: Bracket): void {
    const { kind } = token;
    const sign = kind === "punctuation" ? this.line.charAt(token.start) : "";
    const place = (): Part | undefined => {
      const { key } = bracket;
      bracket.key = undefined;
      return key ?? (bracket.isList ? this.add("item", token, bracket.owner) : undefined);
    };
    if (sign === "]" || sign === "}") this.brackets.pop();
    else if (sign === "," || kind === "label") bracket.key = undefined;
    else if (sign === "[" || sign === "{")
      this.brackets.push({ owner: place() ?? bracket.owner, isList: sign === "[" });
    else if (kind === "key") {
      bracket.key = undefined;
      bracket.key = this.add("key", token, place() ?? bracket.owner);
    } else if (kind === "string" || kind === "literal") {
      const holder = place();
      this.add(holder ? "value" : "word", token, holder ?? bracket.owner);
    }
  }
}

/** The keys, items and values of YAML, of JSON, or of either inside a block string, in the order of the text. */
export function outline(text: string): Part[] {
  const outliner = new Outliner();
  let offset = 0;
  for (const line of text.split("\n")) {
    outliner.readLine(line, offset);
    offset += line.length + 1;
  }
  return outliner.parts;
}

/** The parts that these keys lead to, through any lists on the way. `*` stands for every key. */
export function partsAt(holder: Part | undefined, ...names: string[]): Part[] {
  const within = (part: Part): Part[] =>
    part.children.flatMap((inner) => (inner.kind === "item" ? within(inner) : inner));
  return names.reduce(
    (parts, name) =>
      parts.flatMap(within).filter(({ kind, text }) => kind === "key" && (name === "*" || text === name)),
    holder ? [holder] : [],
  );
}

export function valuesAt(holder: Part | undefined, ...names: string[]): string[] {
  return partsAt(holder, ...names).flatMap(({ children }) => children.find(({ kind }) => kind === "value")?.text ?? []);
}

export function hasKey({ children }: Part, ...names: string[]): boolean {
  return children.some(({ kind, text }) => kind === "key" && names.includes(text));
}
