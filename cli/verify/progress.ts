const QUIET_MS = { terminal: 100, log: 5000 };

let shownAt = Date.now();

/** On a terminal one line that is redrawn; in a log, a line now and then. */
export function showProgress(what: string, done: number, all: number): void {
  const { stderr } = process;
  if (all === 0 || Date.now() - shownAt < QUIET_MS[stderr.isTTY ? "terminal" : "log"]) return;
  shownAt = Date.now();
  const line = `Checking ${what}: ${Math.floor((100 * done) / all)}%`;
  stderr.write(stderr.isTTY ? `\r\u001b[K${line}` : `${line}\n`);
}

export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write("\r\u001b[K");
}
