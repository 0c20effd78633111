import { createReadStream } from "node:fs";
import { CsvError, parse } from "csv-parse";
import { DECISION_COLUMNS, decisionLeaf } from "@/lib/domain/logs/decision-row";
import { OperatorError } from "@/lib/domain/operator-error";
import { leafHash } from "@/lib/proof/merkle";
import { assertVerified, VerificationError } from "@/lib/proof/verification-error";

export type Row = { entry: number; leaf: Buffer; root: Buffer; lossy?: string };

/**
 * The traces of a program that saved the file again. After a `reversible` change, the cells could be put back as they
 * were. After a `lossy` one, the row at hand may be innocent although it does not match.
 */
export type Resaving = { reversible?: string; lossy?: string };

const [TIME, COST] = [DECISION_COLUMNS.indexOf("timestamp"), DECISION_COLUMNS.indexOf("cost_usd")];
const HEADER = /^\uFEFF?"?id"?([,;\t|])/;
const SEPARATORS: Partial<Record<string, string>> = { ";": "semicolons", "\t": "tabs", "|": "bars" };

export function resaved(file: string, trace: string): OperatorError {
  return new OperatorError(
    `${file} seems to have been re-saved by a spreadsheet or an editor: ${trace}. Only the file as it was downloaded can be verified, so export it again.`,
  );
}

/** Whether a file that starts like this is a request CSV, however it was saved. */
export function isRequestCsv(start: string): boolean {
  const text = start.replaceAll("\0", "");
  return /^\uFEFF?"?id"?,/.test(text) || (!/^\W*\{/.test(text) && /merkle.root|intent.hash/i.test(text));
}

function restoreCells(cells: string[], resaving: Resaving): void {
  resaving.lossy = undefined;
  const [id = "", time = "", cost = ""] = [cells[0], cells[TIME], cells[COST]];
  if (!/\d/.test(id) && cells.at(-1) === "") resaving.lossy = "it has a row that is no request, such as a total";
  if (/^\d+$/.test(id) !== /^\W*\d[\d\W]*$/.test(id)) resaving.lossy ??= `an id reads ${id}`;
  if (/^[\d\W]*[\d\W]E\+\d+$|^\d*\W[\d\W]+$/i.test(time)) resaving.lossy ??= `a timestamp reads ${time}`;
  if (cells.some((cell) => cell.includes("\uFFFD"))) resaving.lossy ??= "it may no longer be UTF-8";
  if (cells.some((cell) => cell.includes("\r\n"))) resaving.lossy ??= "line ends within cells may have changed";
  if (/^(?:\d+\.\d{8})?$/.test(cost) || !/\d/.test(cost)) return;
  const trace = `a cost reads ${cost.slice(0, 40)}, without its eight decimals`;
  if (!/^\d*[.,]?\d+$/.test(cost)) return void (resaving.lossy ??= trace);
  resaving.reversible ??= trace;
  cells[COST] = Number(cost.replace(",", ".")).toFixed(8);
}

/** The rows, lowest entry first. `start` is the file's beginning. What betrays a re-saving is noted in `resaving`. */
export async function readRows(file: string, start: string, resaving: Resaving): Promise<Row[]> {
  if (start.slice(0, 8).includes("\0")) throw resaved(file, "it is in UTF-16");
  const [, delimiter] = HEADER.exec(start.trimStart()) ?? [];
  if (!delimiter) throw resaved(file, "it does not start with the export's header");
  if (delimiter !== ",") resaving.reversible = `its cells are separated by ${SEPARATORS[delimiter]}`;
  const parser = parse({ bom: true, delimiter, record_delimiter: ["\r\n", "\n", "\r"], relax_column_count: true });
  const rows: Row[] = [];
  let hasHeader = false;
  try {
    for await (const cells of createReadStream(file).pipe(parser) as AsyncIterable<string[]>) {
      if (cells.every((cell) => cell.trim() === "")) continue;
      const isHeader = cells.join() === DECISION_COLUMNS.join();
      if (!hasHeader && !isHeader) throw resaved(file, "its columns are not those of the export");
      hasHeader = true;
      if (isHeader) continue;
      restoreCells(cells, resaving);
      const [id = "", root = ""] = [cells[0], cells.pop()];
      assertVerified(
        /^[1-9]\d{0,14}$/.test(id) && /^[\da-f]{64}$/.test(root),
        `Row ${rows.length + 1} lacks its id or its merkle_root.`,
      );
      const entry = Number(id);
      if (entry > (rows.at(-1)?.entry ?? Infinity)) resaving.reversible ??= "its rows are in another order";
      rows.push({ entry, leaf: leafHash(decisionLeaf(cells)), root: Buffer.from(root, "hex"), lossy: resaving.lossy });
    }
  } catch (error) {
    throw error instanceof CsvError ? new VerificationError(`Row ${rows.length + 1} is not valid CSV.`) : error;
  }
  resaving.lossy = undefined;
  rows.sort((left, right) => left.entry - right.entry);
  const twice = rows.find(({ entry }, index) => entry === rows[index + 1]?.entry);
  assertVerified(!twice, `Entry ${twice?.entry} is there twice.`);
  return rows;
}
