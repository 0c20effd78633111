export type Cell = string | number | boolean | null;

const ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const SPECIAL = /[\\\n\r\t]/g;

function encodeCell(cell: Cell): string {
  if (typeof cell !== "string") return cell === null ? "\\N" : String(cell);
  return cell.search(SPECIAL) === -1 ? cell : cell.replace(SPECIAL, (character) => ESCAPES[character] ?? character);
}

/** Cells in the text form of COPY, without the line's end. It imports no driver, so that a thread starts quickly. */
export function copyText(cells: Cell[]): string {
  return cells.map(encodeCell).join("\t");
}
