import { expect, test } from "vitest";
import { FORMATS } from "@/lib/domain/formats/formats";
import { MemoryApp } from "@/lib/domain/testing/configs";
import { findRisks } from "./find-risks";
import { risksOf, swap } from "./testing/table";

test("a first version has no risks", () => {
  const { document } = new MemoryApp().preview("url: http://llm.example.com\n");
  expect(findRisks(undefined, document, FORMATS.generic)).toEqual([]);
});

test("an address that is sealed whole is a risk, also when it is not being typed", () => {
  const app = new MemoryApp("generic", { always: ["url"], never: [] });
  const { document: before } = app.save("url: https://llm.example.com\n");
  const { document: after } = app.save("url: https://llm.example.net\n");
  expect(findRisks(before, after, FORMATS.generic)).toEqual([
    {
      code: "hidden_value",
      severity: "high",
      path: "url",
      message: "This address is sealed whole, so its host cannot be reviewed",
    },
  ]);
});

test("a sentence is one short line, whatever it quotes", () => {
  const [{ message }] = risksOf("litellm", "include: []\n", swap("[]", `["one\\ntwo\\e[2J${"x".repeat(400)}"]`));
  expect(message).toMatch(/^The included files would now include one two \[2Jx+$/);
  expect(message).toHaveLength(300);
});

test("of more than 100 risks the gravest are kept", () => {
  const mirrors = Array.from({ length: 150 }, (_, index) => `https://m${index}.example.com`);
  const risks = risksOf("litellm", "mirrors: []\n", swap("[]", `${JSON.stringify(mirrors)}\ninclude: [more.yaml]`));
  expect(risks).toHaveLength(100);
  expect(risks[0].code).toBe("runs_code");
});
