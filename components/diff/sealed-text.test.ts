import { createElement } from "react";
import { renderToStaticMarkup } from "react-dom/server";
import { expect, test } from "vitest";
import { textDiff } from "@/lib/domain/diff/text-diff";
import { DiffLine } from "./diff-line";

const [OLD, NEW] = ["[REDACTED:aaaa000000000000]", "[REDACTED:bbbb000000000000]"];

function draw(before, after) {
  const [row] = textDiff(before, after);
  return renderToStaticMarkup(createElement(DiffLine, { row, isUnified: false, isJson: false }));
}

test.for(["key: @", 'key: "@"', "url: postgres://u:@@db", "a: {b: @, c: [@]}", "# was @", "@"])(
  "a diff of %s shows chips, which differ when the secret does",
  (line) => {
    const [before, after] = [OLD, NEW].map((marker) => line.replace("@", marker));
    expect(draw(before, after)).toMatch(/>secret #aaaa<.*>secret #bbbb</);
    expect(draw(before, before)).toContain(">secret<");
    expect(draw(before, after) + draw(before, before)).not.toContain("REDACTED");
  },
);
