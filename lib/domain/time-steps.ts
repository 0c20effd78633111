const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const STEPS = [
  1000,
  5000,
  15_000,
  MINUTE,
  5 * MINUTE,
  15 * MINUTE,
  30 * MINUTE,
  HOUR,
  3 * HOUR,
  6 * HOUR,
  12 * HOUR,
  DAY,
];
const MAX_STEPS = 72;

/** Round moments, evenly spaced, from at or before `start` to after `end`: the edges of a chart's bars. */
export function timeSteps(start: Date, end: Date): Date[] {
  const span = Math.max(0, end.getTime() - start.getTime());
  const step = STEPS.find((size) => span / size <= MAX_STEPS) ?? Math.ceil(span / MAX_STEPS / DAY) * DAY;
  const first = Math.floor(start.getTime() / step) * step;
  return Array.from(
    { length: Math.floor((start.getTime() + span - first) / step) + 2 },
    (_, index) => new Date(first + index * step),
  );
}
