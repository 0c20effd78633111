import { expect, test } from "vitest";
import { litellm } from "@/lib/domain/formats/litellm";
import { read } from "@/lib/domain/testing/configs";
import { findFindings } from "./find-findings";
import { brief, findingsIn } from "./testing/findings";

const model = (name, more = "") => `  - { model_name: ${name}, litellm_params: { model: openai/gpt-4o${more} } }\n`;
const config = (...models) =>
  read(`general_settings: { master_key: os.environ/KEY }\nmodel_list:\n${models.join("")}`, "litellm");
const compared = (before, after) =>
  findFindings(before, after, litellm).map(
    ({ line, severity, new: isNew }) => `${line} ${severity} ${isNew ? "new" : "old"}`,
  );

test("new findings come first, and then errors", () => {
  const before = config(model("a", ", rmp: 1"), model("b", ", rpm: x"));
  const after = config(model("a", ", rmp: 1"), model("b", ", rpm: x"), model("c", ", tmp: 1"), model("d", ", tpm: x"));
  expect(compared(before, after)).toEqual(["6 error new", "5 warning new", "4 error old", "3 warning old"]);
});

test("a finding stays old when its item is renamed, and the same mistake in a second item is new", () => {
  const before = config(model("a", ", rpm: x"));
  expect(compared(before, config(model("z"), model("b", ", rpm: x")))).toEqual(["4 error old"]);
  expect(compared(before, config(model("b", ", rpm: x"), model("a", ", rpm: x")))).toEqual([
    "3 error new",
    "4 error old",
  ]);
});

test("a mistake in an anchor is reported once, where it is written", () => {
  const text = `shared: &shared\n  rpm: x\n${config().text}${model("a", ", <<: *shared")}${model("b", ", <<: *shared")}`;
  expect(findingsIn("litellm", text)).toMatchObject([{ code: "wrong_type", line: 2 }]);
});

test("a new finding is not lost behind more old ones than are shown", () => {
  const old = Array.from({ length: 300 }, (_, index) => model(`m${index}`, ", rpm: x"));
  const findings = compared(config(...old), config(...old, model("last", ", rmp: 1")));
  expect([findings.length, findings[0]]).toEqual([100, "303 warning new"]);
});

test("every format reports a key whose second value hides its first", () => {
  expect(findingsIn("generic", "a:\n  b: 1\n  b: 2\n  c: 1\n  c: 1\n").map(brief)).toEqual([
    "warning duplicate_key a.b",
  ]);
});
