import { acceptCompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, foldGutter, foldKeymap, indentOnInput } from "@codemirror/language";
import { lintGutter } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Prec, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { secretChips } from "./secret-chips";

const colour = (name: string): string => `var(--color-${name})`;

const theme = EditorView.theme({
  "&": { maxHeight: "68vh", fontSize: "13px", backgroundColor: colour("surface") },
  "&.cm-focused": { outline: `2px solid ${colour("accent")}`, outlineOffset: "-2px" },
  ".cm-scroller": { fontFamily: "var(--font-mono)", fontVariantLigatures: "none", lineHeight: "20px" },
  ".cm-content": { minHeight: "14rem", padding: "8px 0", caretColor: colour("ink") },
  ".cm-gutters": { backgroundColor: "transparent", color: colour("muted"), border: "none", paddingLeft: "8px" },
  ".cm-tooltip, .cm-panels": { backgroundColor: colour("sunken"), color: colour("ink"), borderColor: colour("edge") },
  ".cm-button, .cm-textfield": { background: colour("surface"), borderColor: colour("edge"), borderRadius: "4px" },
  ".cm-tooltip": { backgroundColor: colour("surface"), borderRadius: "6px", boxShadow: "0 4px 12px rgb(0 0 0 / 0.15)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": {
    fontFamily: "var(--font-mono)",
    borderRadius: "5px",
    maxHeight: "none",
  },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "2px 8px", lineHeight: "20px" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]": {
    background: colour("accent-soft"),
    color: colour("accent"),
  },
  ".cm-tooltip.cm-completionInfo": { padding: "0" },
  ".cm-completionMatchedText": { textDecoration: "none", fontWeight: "700" },
  ".cm-foldGutter span": { padding: "0 4px" },
  ".cm-foldPlaceholder": {
    background: colour("sunken"),
    borderColor: colour("edge"),
    color: colour("muted"),
    padding: "0 6px",
  },
});

/** Any other key ends it sooner. CodeMirror's own two seconds are too few for some hands. */
const TAB_LEAVES_FOR_MS = 60_000;

/** Esc lets the next Tab move the focus on, whatever else it closes, and nothing around the editor hears of it. */
const escapeThenTab = [
  Prec.highest(
    EditorView.domEventHandlers({
      keydown(event, view) {
        if (event.key !== "Escape") return;
        view.setTabFocusMode(TAB_LEAVES_FOR_MS);
        event.stopPropagation();
      },
    }),
  ),
  Prec.lowest(keymap.of([{ key: "Escape", run: () => true }])),
];

/** Left to type over a selection, Chrome copies its colour into a style attribute, which the content policy refuses. */
const typeOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || !data || view.state.readOnly || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    return true;
  },
});

export const EDITOR_EXTENSIONS: Extension = [
  lineNumbers(),
  lintGutter(),
  foldGutter(),
  history(),
  indentOnInput(),
  bracketMatching(),
  highlightSpecialChars(),
  EditorView.lineWrapping,
  secretChips,
  escapeThenTab,
  typeOverSelection,
  keymap.of([
    ...defaultKeymap,
    ...historyKeymap,
    ...searchKeymap,
    ...foldKeymap,
    { key: "Tab", run: acceptCompletion },
    indentWithTab,
  ]),
  theme,
];
