import type { Metric, Sample } from "./impact";

/** One request to a model. Those with one `callId` are tries at the same call. */
export type Attempt = [
  time: number,
  entry: number,
  hasFailed: boolean,
  isBlocked: boolean,
  latency: number | null,
  cost: number | null,
  callId: string | null,
];

/** A blocked request is the guardrail at work, and no error. */
const isError = ([, , hasFailed, isBlocked]: Attempt): boolean => hasFailed && !isBlocked;

/** Within one millisecond, a success is taken to be the later try. */
const isLater = (one: Attempt, other: Attempt): boolean =>
  (one[0] - other[0] || Number(other[2]) - Number(one[2]) || one[1] - other[1]) > 0;

function sampleOf(given: (number | null)[]): Sample {
  const values = given.filter((value) => value !== null);
  const count = values.length;
  const mean = count > 0 ? values.reduce((sum, value) => sum + value, 0) / count : 0;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return { count, mean, variance: count > 1 ? squares / (count - 1) : 0 };
}

/** A call counts by its last attempt, so an error that was followed by another try is left out. */
export function sampleAttempts(attempts: Attempt[]): Record<Metric, Sample> {
  const last = new Map<string, Attempt>();
  for (const attempt of attempts) {
    const [callId, known] = [attempt[6], last.get(attempt[6] ?? "")];
    if (callId !== null && (!known || isLater(attempt, known))) last.set(callId, attempt);
  }
  const calls = attempts.filter(
    (attempt) => !isError(attempt) || attempt[6] === null || last.get(attempt[6]) === attempt,
  );
  return {
    errors: sampleOf(calls.map((call) => Number(isError(call)))),
    blocks: sampleOf(calls.map(([, , , isBlocked]) => Number(isBlocked))),
    latency: sampleOf(calls.map(([, , , , latency]) => latency)),
    cost: sampleOf(calls.map(([, , , , , cost]) => cost)),
  };
}
