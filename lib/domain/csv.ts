/** A spreadsheet would run a cell that starts like this as a formula. An apostrophe in front makes it text. */
export function escapeFormula(text: string): string {
  return /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
}

export function csvLine(cells: string[], end = "\n"): string {
  return cells.map((cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(",") + end;
}

/** Swedish writes 2030-01-31 12:00:00, which every spreadsheet reads as a time. */
export function spreadsheetClock(timeZone: string): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "medium" });
}
