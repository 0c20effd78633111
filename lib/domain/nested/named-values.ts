import type { Span } from "@/lib/domain/document/markers";
import { child, textAt, type Scalar } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";

// Outside a gateway's own config, settings are often no fields: they are variables in a list, flags, or lines of a script.

/** A value that is named by the text or the item around it. `location` is that of the scalar which holds it. */
export type NamedValue = { name: string; value: string; location: Location };

const ASSIGNED = /^(-{0,2}[A-Za-z_][\w.-]{0,127})=/;
const FLAG = /^--?[A-Za-z][\w-]{0,63}$/;
const IN_TEXT =
  /(?:^[ \t]*(?:export )?([A-Za-z_]\w{0,127})=|(?<!\S)(?:(--[A-Za-z][\w-]{0,63})(?:=| +(?!-))|([A-Z_][A-Z\d_]{0,127})=))["']?([^\s"']+)/gm;
/** A flag or a field's name at the end of a text. A URL's user is neither. */
const NAME_AT_END = /(?:(?<!\S)(--?[A-Za-z][\w-]*)(?:=| +)|(?<![\w./-])([A-Za-z_][\w.-]*)["']? ?[:=] *)["']?$/;
const LOOK_BACK = 200;

/** The name of a `{name, value}` item. In a list of keys it only labels the key. */
function pairName(item: Location | undefined): string | undefined {
  return item?.index === undefined || /keys$/i.test(item.parent?.name ?? "") ? undefined : textAt(item.node, "name");
}

function flagBefore({ parent, index }: Location): string | undefined {
  const previous = parent?.node.kind === "list" && index ? textAt(parent.node.items[index - 1]) : undefined;
  return previous && FLAG.test(previous) ? previous : undefined;
}

function inItem(item: Location): NamedValue[] {
  const name = pairName(item);
  if (name !== undefined) {
    const node = child(item.node, "value");
    const location = node ? { node, parent: item, name: "value" } : item;
    // One that is filled in from elsewhere counts as a reference.
    return [{ name, value: textAt(node) ?? `\${${name}}`, location }];
  }
  const text = textAt(item.node);
  if (text === undefined) return [];
  const [assignment, variable] = ASSIGNED.exec(text) ?? [];
  if (assignment && variable) return [{ name: variable, value: text.slice(assignment.length), location: item }];
  // Compose passes on a variable that is only named.
  if (/^[A-Z][A-Z\d]*_[A-Z\d_]+$/.test(text)) return [{ name: text, value: `\${${text}}`, location: item }];
  const flag = flagBefore(item);
  return flag && !FLAG.test(text) ? [{ name: flag, value: text, location: item }] : [];
}

/** The variables and flags that a list or a string sets. */
export function namedValues(location: Location): NamedValue[] {
  const { node } = location;
  if (node.kind === "list") return node.items.flatMap((item, index) => inItem({ node: item, parent: location, index }));
  const text = textAt(node) ?? "";
  if (!/\s/.test(text)) return [];
  return [...text.matchAll(IN_TEXT)].map(([, line, flag, variable, value = ""]) => ({
    name: line ?? flag ?? variable ?? "",
    value,
    location,
  }));
}

/**
 * The variable or flag that a part of a scalar belongs to, which its path does not tell. It is empty where there is none,
 * and undefined where the part is the whole value of an ordinary field.
 */
export function nameAround(location: Location<Scalar>, { start, end }: Span): string | undefined {
  const text = String(location.node.value);
  const paired = location.name === "value" ? pairName(location.parent) : undefined;
  if (paired !== undefined) return paired;
  if (end - start === text.length) return location.index === undefined ? undefined : (flagBefore(location) ?? "");
  const before = text.slice(Math.max(0, start - LOOK_BACK), start);
  const line = before.slice(before.lastIndexOf("\n") + 1).replace(/^\s*(?:export )?/, "");
  const [, flag, field] = NAME_AT_END.exec(line) ?? [];
  return (/\s/.test(line) ? undefined : ASSIGNED.exec(line)?.[1]) ?? flag ?? field ?? ASSIGNED.exec(line)?.[1] ?? "";
}
