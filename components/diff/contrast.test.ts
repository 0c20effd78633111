import { readFileSync } from "node:fs";
import { expect, it } from "vitest";

const css = readFileSync("app/globals.css", "utf8");

function luminance(name, scheme) {
  const hex = new RegExp(`--color-${name}: light-dark\\(#(\\w+), #(\\w+)\\)`).exec(css)[scheme];
  const [red, green, blue] = (hex.length === 3 ? hex.replace(/./g, "$&$&") : hex)
    .match(/../g)
    .map((pair) => parseInt(pair, 16) / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

// axe sees only the pairs that a page happens to show.
it.each(["key", "string", "literal", "comment"])(
  "the colour of a %s reaches AA on every background of a diff",
  (kind) => {
    for (const scheme of [1, 2])
      for (const background of ["surface", "good-soft", "good-mark", "bad-soft", "bad-mark"]) {
        const pair = [`code-${kind}`, background].map((name) => luminance(name, scheme) + 0.05);
        expect(Math.max(...pair) / Math.min(...pair), `${background} in scheme ${scheme}`).toBeGreaterThanOrEqual(4.5);
      }
  },
);
