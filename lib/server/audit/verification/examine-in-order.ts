import type { Services } from "@/lib/server/context";
import { examine, type Examination, type EXAMINATIONS } from "./examinations";

const BATCH = 500;
/** Starting a thread takes as long as examining about this many entries. */
const MAX_INLINE = 2000;
/** How far reading may run ahead, which keeps the threads busy and bounds the memory. */
const AHEAD = { batches: 6, bytes: 16 * 1024 * 1024 };

/** `moved` is memory in the input that a thread may take over. */
export type Reading<Name extends Examination> = {
  input: Parameters<(typeof EXAMINATIONS)[Name]>[0];
  bytes: number;
  moved?: ArrayBuffer[];
};
type Outcome<Name extends Examination> = ReturnType<(typeof EXAMINATIONS)[Name]>;

/**
 * Reads the entries `from` to `to` in batches on this thread, and so in the caller's one snapshot, and has them examined
 * on the others. The outcomes come in order, so the problem that is named is always the first.
 */
export async function* examineInOrder<Name extends Examination>(
  { workers }: Pick<Services, "workers">,
  name: Name,
  from: number,
  to: number,
  read: (first: number, last: number) => Promise<Reading<Name>>,
): AsyncGenerator<{ last: number; outcome: Outcome<Name> }, void> {
  const threads = to - from > MAX_INLINE ? workers : undefined;
  const waiting: { last: number; bytes: number; outcome: Promise<unknown> }[] = [];
  const hasRoom = (): boolean =>
    waiting.length < (threads ? AHEAD.batches : 1) && waiting.reduce((sum, { bytes }) => sum + bytes, 0) < AHEAD.bytes;
  for (let first = from; ;) {
    for (; first <= to && hasRoom(); first += BATCH) {
      const last = Math.min(to, first + BATCH - 1);
      const { input, bytes, moved } = await read(first, last);
      const outcome =
        threads?.runExport("examine", { name, input }, moved) ?? Promise.resolve(examine({ name, input }));
      // It is awaited later, or never if an earlier batch has a problem.
      outcome.catch(() => undefined);
      waiting.push({ last, bytes, outcome });
    }
    const oldest = waiting.shift();
    if (!oldest) return;
    yield { last: oldest.last, outcome: (await oldest.outcome) as Outcome<Name> };
  }
}
