import type { Extension } from "@codemirror/state";
import { Decoration, EditorView, MatchDecorator, ViewPlugin, WidgetType } from "@codemirror/view";
import { markerFor } from "@/lib/domain/document/markers";

const MARKER_LENGTH = markerFor("0".repeat(16)).length;

class SecretChip extends WidgetType {
  toDOM(view: EditorView): HTMLElement {
    const chip = Object.assign(document.createElement("span"), { className: "secret-chip", textContent: "secret" });
    chip.title = view.state.readOnly ? "A sealed secret." : "A sealed secret. Leave it to keep it, or type over it.";
    chip.addEventListener("mousedown", (event) => {
      event.preventDefault();
      const anchor = view.posAtDOM(chip);
      view.focus();
      view.dispatch({ selection: { anchor, head: anchor + MARKER_LENGTH } });
    });
    return chip;
  }
}

const markers = new MatchDecorator({
  regexp: /\[REDACTED:[\da-f]{16}\]/g,
  decoration: Decoration.replace({ widget: new SecretChip() }),
});

/** Only the drawing changes. The text keeps the marker, so that is what is copied and saved. */
export const secretChips: Extension = ViewPlugin.define(
  (view) => ({
    chips: markers.createDeco(view),
    update(update) {
      this.chips = markers.updateDeco(update, this.chips);
    },
  }),
  {
    decorations: ({ chips }) => chips,
    provide: (plugin) => EditorView.atomicRanges.of((view) => view.plugin(plugin)?.chips ?? Decoration.none),
  },
);
