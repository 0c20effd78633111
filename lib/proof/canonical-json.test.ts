import canonicalize from "canonicalize";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "@/lib/domain/testing/configs";
import { canonicalJson } from "./canonical-json";

test("it writes what the library writes, also for names that objects treat specially", () => {
  const name = fc.oneof(
    fc.constantFrom("9", "10", "-1", "__proto__", "toJSON", "constructor", "", "\u{1F600}", "\uFB33"),
    fc.string(),
  );
  const value = fc.dictionary(name, fc.oneof(fc.jsonValue(), fc.dictionary(name, fc.jsonValue())));
  fc.assert(
    fc.property(value, (given) => {
      const data = JSON.parse(JSON.stringify(given));
      expect(canonicalJson(data)).toBe(canonicalize(data));
      expect(canonicalJson(JSON.parse(canonicalize(data)))).toBe(canonicalize(data));
    }),
    SEEDED,
  );
});
