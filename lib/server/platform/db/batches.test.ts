import { expect, test } from "vitest";
import { inBatches } from "./batches";

test("a full batch is followed by the next, in order, and a failure stays with its own", async () => {
  const seen = [];
  const add = inBatches(async (items) => {
    seen.push([...items]);
    if (items.includes(3)) throw new Error("Refused");
    return items.join();
  }, 2);
  const first = [1, 2, 3, 4, 5].map((item) => add("key", item).catch(({ message }) => message));
  const late = first[0].then(() => add("key", 6));
  expect(await Promise.all([...first, late])).toEqual(["1,2", "1,2", "Refused", "Refused", "5,6", "5,6"]);
  expect(seen).toEqual([
    [1, 2],
    [3, 4],
    [5, 6],
  ]);
});

test("items can have sizes, and one that is too large goes alone", async () => {
  const add = inBatches(async (items) => items.join(), 10, Number);
  expect(await Promise.all([4, 6, 30, 1].map((item) => add("key", item)))).toEqual(["4,6", "4,6", "30", "1"]);
});
