import { expect, test } from "vitest";
import { takenBackBy } from "./reversals";

const rollback = (number, restored) => ({ number, restored, undone: null });
const undo = (number, undone) => ({ number, restored: null, undone });

test.each([
  ["nothing", [], undefined],
  ["a rollback to before it", [rollback(6, 2)], 6],
  ["a rollback to it", [rollback(6, 3)], undefined],
  ["a rollback before it was made", [rollback(2, 1)], undefined],
  ["its undo", [undo(6, 3)], 6],
  ["the undo of a neighbour", [undo(6, 2), undo(7, 4)], undefined],
  ["a rollback that was rolled back", [rollback(6, 2), rollback(7, 5)], undefined],
  ["an undo that was undone", [undo(6, 3), undo(8, 6)], undefined],
  ["a rollback that was undone", [rollback(6, 2), undo(7, 6)], undefined],
  ["a rollback to a rollback", [rollback(5, 2), rollback(6, 4), rollback(7, 5)], 7],
  ["two rollbacks, of which the first took it", [rollback(5, 2), rollback(6, 1)], 5],
  ["a reversal that the gateway has yet to get", [rollback(10, 2)], undefined],
])("the change of v3, seen from v9, after %s", (_name, reversals, expected) => {
  expect(takenBackBy(reversals, 3, 9)).toBe(expected);
});
