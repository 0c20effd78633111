const PER_TURN = 10;

const waiting: (() => void)[] = [];

function releaseSome(): void {
  for (const release of waiting.splice(0, PER_TURN)) release();
  if (waiting.length > 0) setImmediate(releaseSome);
}

/**
 * Lets a few deliveries go on in each turn of the event loop. Sent all at once they would hold up every other call, and
 * the database would sit idle when it could be recording the next ones.
 */
export function takeTurn(): Promise<void> {
  if (waiting.length === 0) setImmediate(releaseSome);
  return new Promise((resolve) => waiting.push(resolve));
}
