import { expect, test } from "vitest";
import { isClearlyHigherRate } from "./impact";

const rate = ([errors, count]) => ({ count, mean: errors / count });

test.each([
  ["1% to 21%", [7, 700], [105, 500], true],
  ["a plain rise in small samples", [0, 50], [20, 50], true],
  ["too few requests after", [0, 5000], [49, 49], false],
  ["too few requests before", [0, 49], [500, 1000], false],
  ["a handful of failures", [20, 20_000], [9, 50], false],
  ["a short lucky run before", [0, 50], [600, 20_000], false],
  ["a certain rise of under two points", [20, 20_000], [300, 20_000], false],
  ["a certain rise of under a half", [4000, 20_000], [5000, 20_000], false],
  ["a fall", [105, 500], [7, 700], false],
])("%s", (_name, before, after, expected) => {
  expect(isClearlyHigherRate(rate(before), rate(after))).toBe(expected);
});

/** The chance of each number of failures. */
function binomial(count, share) {
  const chances = [(1 - share) ** count];
  for (let k = 1; k <= count; k += 1) chances.push((chances[k - 1] * (count - k + 1) * share) / (k * (1 - share)));
  return chances;
}

test("an unchanged rate is called higher less than once in 200 times, whatever the sizes", () => {
  for (const share of [0.01, 0.05, 0.2, 0.5])
    for (const before of [50, 200, 1000])
      for (const after of [50, 200, 1000]) {
        let chance = 0;
        const later = binomial(after, share);
        for (const [old, oldChance] of binomial(before, share).entries())
          for (const [next, nextChance] of oldChance > 1e-12 ? later.entries() : [])
            if (isClearlyHigherRate(rate([old, before]), rate([next, after]))) chance += oldChance * nextChance;
        expect(chance, `${share} of ${before} and ${after}`).toBeLessThan(0.005);
      }
});
