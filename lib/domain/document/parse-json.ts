import { printParseErrorCode, visit } from "jsonc-parser";
import { MAX_DEPTH, TOO_DEEP } from "./limits";
import { refusalAt } from "./text";
import type { Document, Entry, Node, Scalar, ScalarValue } from "./tree";
import { TreeBuilder } from "./tree-builder";
import { readPlainScalar } from "./yaml-scalars";

type OpenCollection = { start: number; items: Node[]; entries: Entry[]; key?: Scalar };

const CAUSES: Record<string, string> = {
  InvalidCommentToken: "the gateway does not accept comments",
  InvalidSymbol: "text must stand in double quotes",
  PropertyNameExpected: "a field name is expected; look for a trailing comma",
  ValueExpected: "a value is expected; look for a trailing comma",
  EndOfFileExpected: "there is more text after the end",
};

export function parseJson(text: string, { allowComments }: { allowComments: boolean }): Document {
  const builder = new TreeBuilder(text);
  const comments: Scalar[] = [];
  const top: OpenCollection = { start: 0, items: [], entries: [] };
  const stack: OpenCollection[] = [];
  const current = (): OpenCollection => stack.at(-1) ?? top;

  function add(value: Node): void {
    const { key, entries, items } = current();
    if (key) entries.push({ key, value });
    else items.push(value);
  }

  function open(start: number): void {
    if (stack.length === MAX_DEPTH) throw refusalAt(text, start, TOO_DEEP);
    stack.push({ start, items: [], entries: [] });
  }

  function close(build: (collection: OpenCollection) => Node): void {
    const node = build(current());
    stack.pop();
    add(node);
  }

  function scalar(value: ScalarValue, start: number, length: number): Scalar {
    return { kind: "scalar", value, style: text[start] === '"' ? "double" : "plain", start, end: start + length };
  }

  visit(
    text,
    {
      onObjectBegin: open,
      onArrayBegin: open,
      onObjectEnd: () => close(({ start, entries }) => builder.map(start, entries)),
      onArrayEnd: () => close(({ start, items }) => builder.list(start, items)),
      onObjectProperty: (name, start, length) => {
        current().key = scalar(name, start, length);
      },
      onLiteralValue: (value: ScalarValue, start, length) => {
        const exact = typeof value === "number" ? readPlainScalar(text.slice(start, start + length), "core") : value;
        add(scalar(exact, start, length));
      },
      onComment: (start, length) => {
        const end = start + length - (text.startsWith("/*", start) ? "*/".length : 0);
        comments.push({ kind: "scalar", style: "comment", value: text.slice(start, end), start, end });
      },
      onError: (code, offset) => {
        const name = printParseErrorCode(code);
        const cause = CAUSES[name] ?? name.replace(/\B[A-Z]/g, " $&").toLowerCase();
        throw refusalAt(text, offset, `Not valid JSON: ${cause}.`);
      },
    },
    { disallowComments: !allowComments, allowTrailingComma: allowComments },
  );

  const [root] = top.items;
  if (!root) throw refusalAt(text, 0, "Not valid JSON: there is no value.");
  return { text, root, comments, repeatedKeys: builder.repeatedKeys };
}
