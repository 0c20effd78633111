import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { lintGutter } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import type { Extension } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  MatchDecorator,
  ViewPlugin,
} from "@codemirror/view";
import { tags } from "@lezer/highlight";

const colour = (name: string): string => `var(--color-${name})`;

const theme = EditorView.theme({
  "&": { maxHeight: "68vh", fontSize: "13px", backgroundColor: colour("surface") },
  "&.cm-focused": { outline: `2px solid ${colour("accent")}`, outlineOffset: "-2px" },
  ".cm-scroller": { fontFamily: "var(--font-mono)", fontVariantLigatures: "none", lineHeight: "20px" },
  ".cm-content": { minHeight: "14rem", padding: "8px 0", caretColor: colour("ink") },
  ".cm-gutters": { backgroundColor: "transparent", color: colour("muted"), border: "none", paddingLeft: "8px" },
  ".cm-tooltip, .cm-panels": { backgroundColor: colour("sunken"), color: colour("ink"), borderColor: colour("edge") },
  ".cm-button, .cm-textfield": { background: colour("surface"), borderColor: colour("edge"), borderRadius: "4px" },
  ".cm-marker, .cm-marker *": { backgroundColor: colour("sunken"), color: colour("muted"), borderRadius: "4px" },
});

const highlighting = HighlightStyle.define([
  { tag: [tags.propertyName, tags.definition(tags.propertyName)], color: colour("accent") },
  { tag: tags.string, color: colour("good") },
  { tag: [tags.number, tags.bool, tags.null, tags.labelName], color: colour("warn") },
  { tag: [tags.comment, tags.meta], color: colour("muted") },
]);

const markers = new MatchDecorator({
  regexp: /\[REDACTED:[\da-f]{16}\]/g,
  decoration: Decoration.mark({
    class: "cm-marker",
    attributes: { title: "A sealed secret. Leave it to keep the secret, or type over it." },
  }),
});

const markerHighlights = ViewPlugin.define(
  (view) => ({
    decorations: markers.createDeco(view),
    update(update) {
      this.decorations = markers.updateDeco(update, this.decorations);
    },
  }),
  { decorations: (plugin) => plugin.decorations },
);

/** Left to type over a selection, Chrome copies its colour into a style attribute, which the content policy refuses. */
const typeOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || !data || view.state.readOnly || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    return true;
  },
});

/** Tab is left unbound, so that it moves the focus on as it does everywhere else. */
export const EDITOR_EXTENSIONS: Extension = [
  lineNumbers(),
  lintGutter(),
  history(),
  indentOnInput(),
  bracketMatching(),
  highlightSpecialChars(),
  EditorView.lineWrapping,
  syntaxHighlighting(highlighting),
  markerHighlights,
  typeOverSelection,
  keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
  theme,
];
