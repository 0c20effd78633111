export const METRICS = ["errors", "blocks", "latency", "cost"] as const;
export type Metric = (typeof METRICS)[number];

export const MIN_SAMPLE_SIZE = 50;

/** Errors and blocks are measured as 0 or 1 for each request, so their mean is a rate. */
export type Sample = { count: number; mean: number; variance: number };

export const TRENDS = ["higher", "lower", "same", "too_few"] as const;
export type Trend = (typeof TRENDS)[number];

/** A few failures in a row are common, as when one caller retries, and prove nothing. */
export const MIN_RATE_EVENTS = 10;
const STANDARD_ERRORS = 3;
const MIN_RATIO = 1.5;
const MIN_RATE_GAP = 0.02;

/** Of `count` requests, the share `mean` failed, or were blocked. */
export type Rate = Pick<Sample, "count" | "mean">;

/** Wilson's interval, which stays wide for a small sample even if it has no failure at all. */
function plausibleRates({ count, mean }: Rate): { low: number; high: number } {
  const weight = STANDARD_ERRORS ** 2 / count;
  const reach = Math.sqrt(weight * mean * (1 - mean) + weight ** 2 / 4);
  return { low: (mean + weight / 2 - reach) / (1 + weight), high: (mean + weight / 2 + reach) / (1 + weight) };
}

/**
 * The one test of "clearly more errors". The rise has to rest on enough requests and failures, be large, and be beyond
 * chance: Newcombe's interval for the difference of the two rates must lie above zero.
 */
export function isClearlyHigherRate(before: Rate, after: Rate): boolean {
  if (Math.min(before.count, after.count) < MIN_SAMPLE_SIZE) return false;
  if (Math.round(after.mean * after.count) < MIN_RATE_EVENTS) return false;
  const gap = after.mean - before.mean;
  const doubt = Math.hypot(plausibleRates(before).high - before.mean, after.mean - plausibleRates(after).low);
  return gap > doubt && gap >= MIN_RATE_GAP && after.mean >= MIN_RATIO * before.mean;
}

function isClearlyHigherMean(before: Sample, after: Sample): boolean {
  const doubt = STANDARD_ERRORS * Math.sqrt(before.variance / before.count + after.variance / after.count);
  return after.mean - before.mean > doubt && after.mean >= MIN_RATIO * before.mean;
}

/** With many requests any difference is significant, and with few any is large. A trend needs both. */
export function judgeTrend(metric: Metric, before: Sample, after: Sample): Trend {
  if (Math.min(before.count, after.count) < MIN_SAMPLE_SIZE) return "too_few";
  const isHigher = metric === "errors" || metric === "blocks" ? isClearlyHigherRate : isClearlyHigherMean;
  if (isHigher(before, after)) return "higher";
  return isHigher(after, before) ? "lower" : "same";
}
