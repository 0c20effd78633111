export const METRICS = ["errors", "blocks", "latency", "cost"] as const;
export type Metric = (typeof METRICS)[number];

export const MIN_SAMPLE_SIZE = 50;

/** Errors and blocks are measured as 0 or 1 for each request, so their mean is a rate. */
export type Sample = { count: number; mean: number; variance: number };

export const TRENDS = ["higher", "lower", "same", "too_few"] as const;
export type Trend = (typeof TRENDS)[number];

/** With many requests any difference is significant, and with few any is large. A trend needs both. */
export function judgeTrend(metric: Metric, before: Sample, after: Sample): Trend {
  if (Math.min(before.count, after.count) < MIN_SAMPLE_SIZE) return "too_few";
  const [low, high] = [Math.min(before.mean, after.mean), Math.max(before.mean, after.mean)];
  const isSignificant = high - low > 3 * Math.sqrt(before.variance / before.count + after.variance / after.count);
  const isLarge = high >= 1.5 * low && (metric === "latency" || metric === "cost" || high - low >= 0.02);
  if (!isSignificant || !isLarge) return "same";
  return after.mean > before.mean ? "higher" : "lower";
}
