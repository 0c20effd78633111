import fc from "fast-check";
import { expect, test } from "vitest";
import { FORMATS } from "@/lib/domain/formats/formats";
import { classifyOperation } from "@/lib/domain/formats/operation";
import { MemoryApp, read, SEEDED } from "@/lib/domain/testing/configs";
import { fieldDiff } from "./field-diff";

const textOf = (content) => (typeof content === "string" ? content : JSON.stringify(content));

function diffOf(format, before, after) {
  const app = new MemoryApp(format);
  app.save(textOf(before));
  return app.preview(textOf(after));
}

const model = (name, base, more = {}) => ({
  model_name: name,
  litellm_params: { model: "m", api_base: base, ...more },
});
const models = (...list) => ({ model_list: list });
const provider = (label, more = {}) => ({ label, type: "openai", models: ["m"], ...more });
const resource = (kind, value) => `kind: ${kind}\nmetadata: {name: a, namespace: n}\nspec: {x: ${value}}\n`;

test.each([
  ["a subtree is one change", "generic", { a: 1 }, { b: { c: 1, d: 2 } }, ["added b", "removed a"]],
  ["an odd key is quoted", "generic", { m: { "gpt-4.1": 1 } }, { m: { "gpt-4.1": 2 } }, ['updated m["gpt-4.1"]']],
  ["a type change counts", "generic", { a: 1 }, { a: "1" }, ["updated a"]],
  ["a spelling does not", "litellm", "a: 20_000\nb: yes", "b: True\na: 20000", []],
  [
    "inserting an item is one change",
    "native",
    { providers: [provider("b")] },
    { providers: [provider("a"), provider("b")] },
    ["added providers[a]"],
  ],
  [
    "reordering is one change",
    "native",
    { providers: [provider("a"), provider("b")] },
    { providers: [provider("b"), provider("a")] },
    ["updated providers"],
  ],
  ["a new tag is one change", "native", { tags: ["b", "c"] }, { tags: ["c", "a", "b"] }, ["added tags[0]"]],
  [
    "a repeated name is counted",
    "litellm",
    models(model("x", "1"), model("x", "2")),
    models(model("x", "1"), model("x", "2", { rpm: 1 })),
    ["added model_list[x#2].litellm_params.rpm"],
  ],
  [
    "a twin inserted first disturbs nothing",
    "litellm",
    models(model("x", "1"), model("x", "2")),
    models(model("x", "0"), model("x", "1", { rpm: 1 }), model("x", "2")),
    ["added model_list[x]", "added model_list[x#2].litellm_params.rpm"],
  ],
  [
    "an id outranks the name",
    "litellm",
    models({ ...model("x", "1"), model_info: { id: "i" } }),
    models({ ...model("y", "1"), model_info: { id: "i" } }),
    ["updated model_list[y].model_name"],
  ],
  [
    "a nameless item has its position",
    "portkey",
    { targets: [{ provider: "a", weight: 1 }] },
    { targets: [{ provider: "b" }, { provider: "a", weight: 2 }] },
    ["added targets[0]", "updated targets[1].weight"],
  ],
  ["removing one of equal items is no move", "generic", { l: ["a", "b", "a"] }, { l: ["b", "a"] }, ["removed l[0]"]],
  [
    "documents go by kind and name",
    "generic",
    `${resource("A", 1)}---\n${resource("B", 1)}`,
    resource("B", 2),
    ["updated [B/n/a].spec.x", "removed [A/n/a]"],
  ],
  [
    "an anchor's change shows wherever it is read",
    "litellm",
    "d: &d {t: 1}\na: {<<: *d}",
    "d: &d {t: 2}\na: {<<: *d}",
    ["updated d.t", "updated a.t"],
  ],
  [
    "a secret is no identity",
    "generic",
    { l: [{ name: "sk-proj-Sample000000", n: 1 }] },
    { l: [{ name: "sk-proj-Sample000000", n: 2 }] },
    ["updated l[0].n"],
  ],
])("%s", (_name, format, before, after, expected) => {
  expect(diffOf(format, before, after).changes.map(({ type, path }) => `${type} ${path}`)).toEqual(expected);
});

test("a comment is a change without fields", () => {
  expect(diffOf("litellm", "a: 1\n", "a: 1 # why\n")).toMatchObject({ changed: true, sections: [], changes: [] });
});

test.each([
  [{ tags: ["a"] }, "set_tags"],
  [{ jwt_auth: { enabled: true } }, "jwt_auth_settings"],
  [{ custom_categories: [{ definition: "project-names" }] }, "update_custom_category"],
  [
    {
      prompt_store: [
        { id: "a", content: "1" },
        { id: "b", content: "2" },
      ],
    },
    "prompt_store_create",
  ],
  [{ prompt_store: [] }, "prompt_store_delete"],
  [{ prompt_store: undefined }, "prompt_store_delete"],
  [{ prompt_store: [{ id: "a", content: "2" }] }, "update_config"],
  [{ prompt_store: [{ id: "b", content: "1" }] }, "update_config"],
  [{ tags: ["a"], description: "d" }, "update_config"],
])("the operation is named from what changed (%#)", (edit, operation) => {
  const before = { prompt_store: [{ id: "a", content: "1" }] };
  expect(classifyOperation("native", diffOf("native", before, { ...before, ...edit }))).toBe(operation);
  expect(classifyOperation("generic", diffOf("generic", before, { ...before, ...edit }))).toBe("update_config");
});

const { tree } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("a", "b", 1, 2, true, null),
    fc.array(tie("value"), { maxLength: 4 }),
    tie("tree"),
  ),
  tree: fc.dictionary(fc.constantFrom("name", "id", "p", "q"), tie("value"), { maxKeys: 3 }),
}));
const plainDiff = (before, after) =>
  fieldDiff(read(JSON.stringify(before)), read(JSON.stringify(after, null, 1)), FORMATS.generic);
const sorted = (value) =>
  JSON.stringify(value, (_key, node) =>
    node && typeof node === "object" && !Array.isArray(node)
      ? Object.fromEntries(Object.entries(node).sort(([a], [b]) => a.localeCompare(b)))
      : node,
  );

test("the sections are exactly the top-level fields whose data differs", () => {
  fc.assert(
    fc.property(tree, tree, (before, after) => {
      const differing = Object.keys({ ...before, ...after }).filter(
        (key) => sorted(before[key]) !== sorted(after[key]),
      );
      expect(plainDiff(before, after).sections).toEqual(differing.sort());
    }),
    { ...SEEDED, numRuns: 1000 },
  );
});

test("inserting or removing any one item is exactly one change", () => {
  fc.assert(
    fc.property(fc.array(tree, { maxLength: 6 }), tree, fc.nat(), (list, item, position) => {
      const longer = list.toSpliced(position % (list.length + 1), 0, item);
      expect(plainDiff({ list }, { list: longer }).changes).toEqual([
        expect.objectContaining({ type: "added", after: item }),
      ]);
      expect(plainDiff({ list: longer }, { list }).changes).toEqual([
        expect.objectContaining({ type: "removed", before: item }),
      ]);
    }),
    SEEDED,
  );
});

test("applying the changes to a mapping of mappings gives the new one", () => {
  const flat = fc.dictionary(
    fc.constantFrom("p", "q", "r"),
    fc.oneof(fc.nat(2), fc.dictionary(fc.constantFrom("x", "y"), fc.nat(2))),
  );
  fc.assert(
    fc.property(flat, flat, (before, after) => {
      const result = structuredClone(before);
      for (const change of plainDiff(before, after).changes) {
        const steps = change.path.split(".");
        const holder = steps.slice(0, -1).reduce((node, step) => node[step], result);
        expect(holder[steps.at(-1)] ?? null).toEqual(change.before);
        if (change.type === "removed") delete holder[steps.at(-1)];
        else holder[steps.at(-1)] = change.after;
      }
      expect(sorted(result)).toBe(sorted(after));
    }),
    SEEDED,
  );
});
