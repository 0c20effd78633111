import { json } from "@codemirror/lang-json";
import { yaml } from "@codemirror/lang-yaml";
import { foldService, HighlightStyle, indentService, syntaxHighlighting } from "@codemirror/language";
import { RangeSetBuilder, type Extension } from "@codemirror/state";
import { Decoration, ViewPlugin, type DecorationSet, type EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { TOKEN_COLOURS } from "@/components/diff/coloured-pieces";
import { MAX_COLOURED_LENGTH } from "@/lib/domain/diff/coloured-text";
import { tokeniseLine } from "@/lib/domain/document/line-tokens";
import { indentAfter } from "@/lib/domain/hints/indent";

const foldByIndent = foldService.of(({ doc }, start, end) => {
  const { text, number } = doc.lineAt(start);
  const indent = text.search(/\S/);
  if (indent < 0 || text[indent] === "#") return null;
  const opensList = text[indent] !== "-" && text.trimEnd().endsWith(":");
  let [position, last] = [end, end];
  for (const line of doc.iterLines(number + 1)) {
    position += line.length + 1;
    const column = line.search(/\S/);
    if (column > indent || (opensList && column === indent && line.startsWith("- ", column))) last = position;
    else if (column >= 0 && line[column] !== "#") break;
  }
  return last > end ? { from: end, to: last } : null;
});

const indentByLine = indentService.of((context, position) =>
  context.simulatedBreak === position ? indentAfter(context.lineAt(position, -1).text) : undefined,
);

function colourLines({ state, viewportLineBlocks }: EditorView): DecorationSet {
  const marks = new RangeSetBuilder<Decoration>();
  for (const block of viewportLineBlocks) {
    const { from, text } = state.doc.lineAt(block.from);
    for (const { kind, start, end } of tokeniseLine(text.slice(0, MAX_COLOURED_LENGTH)))
      if (TOKEN_COLOURS[kind]) marks.add(from + start, from + end, Decoration.mark({ class: TOKEN_COLOURS[kind] }));
  }
  return marks.finish();
}

const colourByLine = ViewPlugin.define(
  (view) => ({
    marks: colourLines(view),
    update({ docChanged, viewportChanged }) {
      if (docChanged || viewportChanged) this.marks = colourLines(view);
    },
  }),
  { decorations: ({ marks }) => marks },
);

/** These go by lines, because to the syntax tree a config inside a block string is one piece of text. */
export const YAML_LANGUAGE: Extension = [yaml(), foldByIndent, indentByLine, colourByLine];

export const JSON_LANGUAGE: Extension = [
  json(),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.propertyName, class: TOKEN_COLOURS.key },
      { tag: tags.string, class: TOKEN_COLOURS.string },
      { tag: [tags.number, tags.bool, tags.null], class: TOKEN_COLOURS.literal },
    ]),
  ),
];
