import { expect, test } from "vitest";
import { parseMoment } from "./moment";

test.each([
  ["20300131T151320Z", "2030-01-31T15:13:20.000Z"],
  ["20300131T151320,5+0530", "2030-01-31T09:43:20.500Z"],
  ["20300131", "2030-01-31T00:00:00.000Z"],
  ["2030-01-31T15", "2030-01-31T15:00:00.000Z"],
  ["2030-01-31 15:13:20.123456 01:00", "2030-01-31T14:13:20.123Z"],
  ["20300230T000000Z", undefined],
  ["1896102800", undefined],
])("%s is %s", (text, moment) => {
  expect(parseMoment(text)?.toISOString()).toBe(moment);
});
