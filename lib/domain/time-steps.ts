import { millisecondsInDay as DAY } from "date-fns/constants";

const STEP_SECONDS = [1, 5, 15];
const STEP_MINUTES = [1, 5, 15, 30, 60, 3 * 60, 6 * 60, 12 * 60, 24 * 60];
const STEPS = [...STEP_SECONDS.map((seconds) => seconds * 1000), ...STEP_MINUTES.map((minutes) => minutes * 60_000)];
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
