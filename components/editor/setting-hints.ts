import { autocompletion, pickedCompletion, startCompletion, type Completion } from "@codemirror/autocomplete";
import { Prec, StateEffect, StateField, type Extension } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, showTooltip, type Tooltip } from "@codemirror/view";
import { sentenceCase } from "@/lib/client/wording";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";
import { completeAt, type Suggestion } from "@/lib/domain/hints/complete";
import { explainAt, type Description } from "@/lib/domain/hints/explain";
import { loadGuides, type Guides } from "@/lib/domain/hints/guide";

const MAX_OPTIONS_SHOWN = 10;

function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function drawDescription({ name, type, explanation, choices }: Description): HTMLElement {
  return element(
    "div",
    "max-w-80 space-y-1 px-3 py-2 font-sans text-xs leading-5 whitespace-normal wrap-anywhere",
    element("p", "text-muted", element("code", "mr-1 font-semibold text-ink", name), " ", sentenceCase(type)),
    ...(explanation ? [element("p", "", explanation)] : []),
    ...(choices ? [element("p", "text-muted", "Takes ", element("code", "text-ink", choices))] : []),
  );
}

function toCompletion({ label, edit, caret, description }: Suggestion): Completion {
  return {
    label,
    // The settings that are explained are those that people meet, so they come first among equal matches.
    boost: description?.explanation ? 50 : 0,
    info: description && (() => drawDescription(description)),
    apply(view, completion) {
      view.dispatch({
        changes: { from: edit.start, to: edit.end, insert: edit.text },
        selection: { anchor: edit.start + caret },
        annotations: pickedCompletion.of(completion),
        userEvent: "input.complete",
        scrollIntoView: true,
      });
      if (description && /[ [{]$/.test(edit.text.slice(0, caret))) startCompletion(view);
    },
  };
}

const pin = StateEffect.define<Tooltip | null>();

/** The explanation that was asked for by keyboard, until the cursor moves. */
const pinned = StateField.define<Tooltip | null>({
  create: () => null,
  update(tooltip, { effects, docChanged, selection }) {
    for (const effect of effects) if (effect.is(pin)) return effect.value;
    return docChanged || selection ? null : tooltip;
  },
  provide: (field) => showTooltip.from(field),
});

function tooltipFor(description: Description, pos: number, end?: number): Tooltip {
  const dom = drawDescription(description);
  dom.role = "tooltip";
  return { pos, end, create: () => ({ dom }) };
}

function explainAtCursor(view: EditorView, guides: Guides): boolean {
  const { doc, selection } = view.state;
  const { head } = selection.main;
  const { from, text } = doc.lineAt(head);
  const content = doc.toString();
  const found = explainAt(content, head, guides) ?? explainAt(content, from + text.search(/[^\s-]|$/), guides);
  const spoken = found
    ? [`${found.name}: ${found.type}.`, found.explanation, found.choices && `Takes ${found.choices}.`].join(" ")
    : "Gatebook knows no setting here.";
  const shown = found ?? { name: "", type: spoken };
  view.dispatch({ effects: [pin.of(tooltipFor(shown, found?.start ?? head)), EditorView.announce.of(spoken)] });
  return true;
}

function unpin(view: EditorView): boolean {
  if (view.state.field(pinned)) view.dispatch({ effects: pin.of(null) });
  return false;
}

/** Completion, and explanations on hover and on Ctrl+I. This file is loaded on demand, with the vocabularies. */
export async function loadSettingHints(format: FormatName): Promise<Extension[]> {
  const guides = await loadGuides(FORMATS[format]);
  if (!guides.own && guides.held.length === 0) return [];
  return [
    autocompletion({
      icons: false,
      maxRenderedOptions: MAX_OPTIONS_SHOWN,
      override: [
        ({ state, pos, explicit }) => {
          const found = state.readOnly ? undefined : completeAt(state.doc.toString(), pos, guides);
          if (!found || !(explicit || found.isWelcome)) return null;
          return { from: found.start, options: found.suggestions.map(toCompletion) };
        },
      ],
    }),
    hoverTooltip(
      ({ state }, pos) => {
        const found = explainAt(state.doc.toString(), pos, guides);
        return found ? tooltipFor(found, found.start, found.end) : null;
      },
      { hideOnChange: true },
    ),
    pinned,
    EditorView.domEventHandlers({ blur: (_event, view) => unpin(view) }),
    Prec.high(
      keymap.of([
        { key: "Ctrl-i", run: (view) => explainAtCursor(view, guides) },
        { key: "Escape", run: unpin },
      ]),
    ),
  ];
}
