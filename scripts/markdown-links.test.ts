import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";

const listPages = (folder, recursive) =>
  readdirSync(folder, { recursive })
    .filter((name) => name.endsWith(".md"))
    .map((name) => path.join(folder, name));

const pages = [...listPages(".", false), ...listPages("docs", true)];

const readProse = (page) => readFileSync(page, "utf8").replace(/^ *```[^]*?^ *```/gm, "");

/** As GitHub makes them from headings. */
const listAnchors = (page) =>
  [...readProse(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

function listLinks(page) {
  const prose = readProse(page).replace(/`[^`]*`/g, "");
  return [...prose.matchAll(/\]\((?![a-z]+:)([^)#\s]*)(?:#([^)\s]*))?/g)].map(([, target, anchor]) => ({
    file: target ? path.join(path.dirname(page), target) : page,
    anchor,
  }));
}

test.each(pages)("every relative link and anchor in %s resolves", (page) => {
  const broken = listLinks(page).filter(
    ({ file, anchor }) => !existsSync(file) || (anchor && !listAnchors(file).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test("the manual's index lists every page", () => {
  const index = path.join("docs", "README.md");
  const listed = [index, ...listLinks(index).map(({ file }) => file)];
  expect(listed).toEqual(expect.arrayContaining(listPages("docs", true)));
});
