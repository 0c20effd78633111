import { tokeniseLine } from "@/lib/domain/document/line-tokens";

const STEP = 2;

/** The column at which the line after this one of YAML most likely starts. */
export function indentAfter(line: string): number {
  const tokens = tokeniseLine(line).filter(({ kind }) => kind !== "comment" && kind !== "label");
  const [first, last] = [tokens.find(({ kind }) => kind !== "dash"), tokens.at(-1)];
  const column = first?.kind === "key" ? first.start : line.search(/\S|$/);
  const opens = last?.kind === "block" || (last?.kind === "punctuation" && ":[{".includes(line.charAt(last.start)));
  return opens ? column + STEP : column;
}
