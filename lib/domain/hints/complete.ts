import type { Edit } from "@/lib/domain/document/markers";
import { readPlainScalar } from "@/lib/domain/document/yaml-scalars";
import { describeSetting, type Description } from "./explain";
import { isList, isMapping, type Guides, type Setting, type Settings } from "./guide";
import { findPlace, findSetting, findSettings } from "./lookup";
import { hasKey, outline, type Part } from "./outline";

/** `caret` is where the cursor goes, within the edit's text. */
export type Suggestion = { label: string; edit: Edit; caret: number; description?: Description };

export type Completions = {
  /** Where the text starts that the suggestions are matched against. */
  start: number;
  suggestions: Suggestion[];
  /** Whether to offer them unasked. Enter takes a suggestion, so not where it more likely means a new line. */
  isWelcome: boolean;
};

/** Stands for the cursor, so that even an empty place has a part in the outline. */
const CURSOR = "\uE000";
const REST_OF_WORD = /^[\w$./@-]*/;

/** The text that a suggestion replaces, with its quotes. */
type Slot = { part: Part; start: number; end: number; quote: string; isJson: boolean };

function suggest({ start, end }: Slot, label: string, before: string, after = ""): Suggestion {
  return { label, edit: { start, end, text: before + after }, caret: before.length };
}

function spell(text: string, { quote, isJson }: Slot): string {
  if (quote === "'") return `'${text.replaceAll("'", "''")}'`;
  const isPlain = /^[\w$][\w./-]*$/.test(text) && readPlainScalar(text, "pyyaml") === text;
  return quote || isJson || !isPlain ? JSON.stringify(text) : text;
}

function suggestKeys(slot: Slot, holder: Part, settings: Settings, dash: string): Suggestion[] {
  const { part } = slot;
  const nextLine = `\n${" ".repeat(part.column + dash.length + 2)}`;
  function opening(setting: Setting): { before: string; after?: string } {
    if (part.kind === "key") return { before: "" };
    if (isList(setting)) return part.isInBrackets ? { before: ": [", after: "]" } : { before: `:${nextLine}- ` };
    if (isMapping(setting)) return part.isInBrackets ? { before: ": {", after: "}" } : { before: `:${nextLine}` };
    return { before: ": " };
  }
  return [...settings]
    .filter(([name]) => !hasKey(holder, name))
    .map(([name, setting]) => {
      const { before, after } = opening(setting);
      return {
        ...suggest(slot, name, dash + spell(name, slot) + before, after),
        description: describeSetting(name, setting),
      };
    });
}

function suggestValues(slot: Slot, setting: Setting, { open = "", close = "" }): Suggestion[] {
  const texts = [...new Set([...(setting.choices ?? []), ...(setting.examples?.() ?? [])])];
  const switches = setting.type.split("|").includes("boolean") ? ["true", "false"] : [];
  return [
    ...switches.map((value) => suggest(slot, value, value)),
    ...texts
      .filter((text) => !text.includes(CURSOR))
      .map((text) => {
        const spelled = spell(text, slot);
        const caret = text.endsWith("/") && spelled !== text ? spelled.length - 1 : spelled.length;
        return suggest(slot, text, open + spelled.slice(0, caret), spelled.slice(caret) + close);
      }),
  ];
}

function findSuggestions(slot: Slot, holder: Part, guides: Guides): Suggestion[] {
  const { kind, isInBrackets } = slot.part;
  const setting = findSetting(holder, guides);
  const lacksItem = holder.kind === "key" && setting !== undefined && isList(setting);
  const dash = lacksItem && kind === "word" && !isInBrackets ? "- " : "";
  const settings = kind === "value" ? undefined : findSettings(holder, guides);
  if (settings) return suggestKeys(slot, holder, settings, dash);
  if (!setting || kind === "key" || (kind === "word" && isInBrackets)) return [];
  if (kind === "value") return suggestValues(slot, setting, lacksItem ? { open: "[", close: "]" } : {});
  return dash || holder.kind === "item" ? suggestValues(slot, setting, { open: dash }) : [];
}

/** The keys or values that could stand at an offset, in a text that need not parse. */
export function completeAt(text: string, offset: number, guides: Guides): Completions | undefined {
  const parts = outline(text.slice(0, offset) + CURSOR + text.slice(offset));
  const part = parts.find(({ start, end }) => start <= offset && offset < end);
  if (!part?.parent || part.text.includes("[REDACTED:")) return undefined;
  const quote = /["']/.exec(text.slice(part.start, Math.min(part.start + 1, offset)))?.[0] ?? "";
  const wordEnd = offset + (REST_OF_WORD.exec(text.slice(offset, part.end - 1))?.[0].length ?? 0);
  const end = quote && text[wordEnd] === quote ? wordEnd + 1 : wordEnd;
  const config = findPlace(part.parent, guides)?.config ?? part.parent;
  const isJson = config.children[0]?.isInBrackets ?? false;
  const suggestions = findSuggestions({ part, start: part.start, end, quote, isJson }, part.parent, guides);
  if (suggestions.length === 0) return undefined;
  const start = part.start + quote.length;
  const typed = text.slice(start, offset);
  const isFinished = suggestions.some(({ label, description }) => label === typed && !description);
  const awaitsValue = part.kind === "value" && !suggestions.some(({ edit }) => edit.text.startsWith("["));
  return { start, suggestions, isWelcome: !isFinished && (typed !== "" || quote !== "" || awaitsValue) };
}
