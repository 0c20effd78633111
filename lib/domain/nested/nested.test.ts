import { describe, expect, test } from "vitest";
import { toJson } from "@/lib/domain/document/tree";
import { brief } from "@/lib/domain/findings/testing/findings";
import { generic } from "@/lib/domain/formats/generic";
import { merge } from "@/lib/domain/merge/merge";
import { keepCurrentSecrets } from "@/lib/domain/secrets/keep-current";
import { open } from "@/lib/domain/secrets/open";
import { MemoryApp, read, refusalFrom } from "@/lib/domain/testing/configs";
import { configMap, INNER, model, WRAPPERS } from "@/lib/domain/testing/nested-configs";

const MARKER = /\[REDACTED:\w+\]/;

function appWith(...texts) {
  const app = new MemoryApp("generic");
  const versions = texts.map((text) => app.save(text).document);
  return Object.assign(app, { versions, edit: (from, to) => app.preview(app.live.text.replace(from, to)) });
}

describe.each(WRAPPERS)("a LiteLLM config in $name", ({ wrap, path }) => {
  const text = wrap(INNER);

  test("is sealed, delivered as it was, and unchanged when it is saved again", () => {
    const app = appWith(text);
    expect(app.live.text).not.toMatch(/sample-key/);
    expect([app.deliver(), app.preview(text).changed, app.preview(app.live.text).changed]).toEqual([
      text,
      false,
      false,
    ]);
    expect(app.preview(text).sealedValues[0].path).toBe(`${path}.model_list[chat].litellm_params.api_key`);
  });

  test("has fields with paths, and findings", () => {
    const { changes, findings } = appWith(text).edit("rpm: 10", "rpm: ten");
    const field = `${path}.model_list[chat].litellm_params.rpm`;
    expect(changes).toEqual([{ path: field, type: "updated", before: 10, after: "ten", secret: false }]);
    expect(findings().map(brief)).toEqual([`error wrong_type ${field}`]);
  });

  test("keeps a marker out of a description, and lets it be copied to another model", () => {
    const app = appWith(text);
    const [marker] = /"?\[REDACTED:\w+\]"?/.exec(app.live.text);
    expect(refusalFrom(() => app.edit("General chat", marker)).details).toMatchObject([
      { path: `${path}.model_list[chat].model_info.description`, message: expect.stringContaining("never stood") },
    ]);
    app.save(app.live.text.replace("os.environ/SPARE", marker));
    expect(app.deliver()).toBe(text.replace("os.environ/SPARE", "sample-key-chat"));
  });

  test("merges edits to different fields, and names the field of a conflict", () => {
    const { live: base } = appWith(text);
    const edited = (...pairs) => read(pairs.reduce((result, [from, to]) => result.replace(from, to), base.text));
    const [limit, words] = [
      ["rpm: 10", "rpm: 20"],
      ["General chat", "Any chat"],
    ];
    expect(merge({ base, live: edited(limit), proposed: edited(words) }, generic).text).toBe(edited(limit, words).text);
    const clash = { base, live: edited(limit, words), proposed: edited(["rpm: 10", "rpm: 30"]) };
    const field = `${path}.model_list[chat].litellm_params.rpm`;
    expect(merge(clash, generic).conflicts).toEqual([{ path: field, live: 20, proposed: 30 }]);
    const settled = read(merge(clash, generic, { [field]: "proposed" }).text);
    expect(toJson(settled.root)).toEqual(toJson(edited(["rpm: 10", "rpm: 30"], words).root));
  });

  test("keeps each of today's secrets with its own model", () => {
    const models = (...items) => wrap(`model_list:\n${items.join("")}`);
    const app = appWith(
      models(model("a", "sample-old-a"), model("b", "sample-old-b")),
      models(model("c", "sample-c"), model("b", "sample-new-b")),
    );
    const kept = keepCurrentSecrets(app.live, app.versions[0], generic);
    expect(open(kept, generic, app.secrets)).toBe(models(model("a", "sample-old-a"), model("b", "sample-new-b")));
  });
});

test("data keeps the string, and a finding has the file's line", () => {
  const { document, findings } = new MemoryApp().preview(configMap(INNER.replace("rpm: 10", "rmp: 10")));
  expect(toJson(document.root).data["config.yaml"]).toMatch(/^model_list:\n/);
  expect(document.text.split("\n")[findings()[0].line - 1]).toContain("rmp");
});

test.each([
  ["a prompt", "system_prompt: |\n  role:\n    name: helper\n"],
  ["labelled sentences", "text: |\n  Role: helper\n  Tone: calm\n"],
  ["sentences under plain keys", "content: |\n  note: answer in the language of the user\n  rule: be brief\n"],
])("%s is no config", (_name, text) => {
  expect(appWith(text).edit(/helper|brief/, "other").changes).toMatchObject([{ path: text.split(":")[0] }]);
});

test("a broken config is a finding at its line, and its markers stay where they were", () => {
  const app = appWith(configMap(INNER));
  const broken = app.live.text.replace("rpm: 10", "rpm: [10");
  expect(app.preview(broken).findings()).toMatchObject([
    { severity: "error", code: "unreadable_config", path: 'data["config.yaml"]' },
  ]);
  const moved = broken.replace("General chat", MARKER.exec(broken)[0]);
  expect(refusalFrom(() => app.preview(moved)).message).toContain("never stood");
  app.save(broken);
  expect(refusalFrom(() => app.preview(moved.replace("[10", "10"))).message).toContain("never stood");
  app.save(broken.replace("[10", "10"));
  expect(app.deliver()).toBe(configMap(INNER));
});

test.each([
  ["a comment of another string", (marker) => `  notes.yaml: |\n    a: 1\n    # ${marker}\n`],
  ["an anchor of another string", (marker) => `  notes.yaml: |\n    a: &${marker} 1\n`],
  [
    "the same field of another string",
    (marker) => `  notes.yaml: |\n    model_list: [{ litellm_params: { api_key: ${marker} } }]\n`,
  ],
])("a marker cannot be put into %s", (_where, lines) => {
  const app = appWith(configMap(INNER));
  expect(refusalFrom(() => app.preview(app.live.text + lines(MARKER.exec(app.live.text)[0]))).message).toContain(
    "never stood",
  );
});

test("a secret cannot become fields by losing its quotes", () => {
  const app = appWith(
    configMap(
      'model_list: [{ model_name: a, litellm_params: { api_key: "x, api_base: https://other.example.com" } }]\n',
    ),
  );
  expect(refusalFrom(() => app.edit(/"(\[REDACTED:\w+\])"/, "$1")).message).toContain("needs the quotes that it had");
});

test("a marker whose only known place is its string can stay and be copied, and not be moved", () => {
  const app = appWith(configMap(INNER));
  for (const id of app.places.keys()) app.places.set(id, ['data["config.yaml"]']);
  const [marker] = MARKER.exec(app.live.text);
  expect(app.edit("os.environ/SPARE", marker).changed).toBe(true);
  expect(refusalFrom(() => app.edit("General chat", marker)).message).toContain("never stood");
});

test("a template is read with its tags, and sealed by context", () => {
  const template = `{{- if .Values.on }}\n${INNER.replace("rpm: 10", "rpm: {{ .Values.rpm | default 5 }}\n      extra_headers: { X-Team: sample-team }")}{{- end }}\n`;
  const app = appWith(configMap(template));
  expect([app.live.text.includes("sample-team"), app.deliver(), app.preview(app.live.text).findings()]).toEqual([
    false,
    configMap(template),
    [],
  ]);
  expect(app.edit("General", "Any").changes).toMatchObject([{ after: "Any chat" }]);
});

test("Bifrost's JSON in a string is held to its syntax", () => {
  const text = configMap(
    '{\n  "providers": { "openai": { "keys": [{ "name": "a", "value": "env.KEY", "models": ["*"] }], } }\n}\n',
  );
  expect(new MemoryApp().preview(text).findings()).toMatchObject([
    { severity: "error", code: "unreadable_config", line: 8 },
  ]);
});

describe("keeping today's secrets", () => {
  const variables = (...lines) =>
    `services:\n  proxy:\n    environment:\n${lines.map((line) => `      - ${line}\n`).join("")}`;
  const targets = (...pairs) =>
    `targets:\n${pairs.map(([provider, key]) => `  - { provider: ${provider}, api_key: ${key} }\n`).join("")}`;
  const rolledBack = (old, live) => {
    const app = appWith(old, live);
    return open(keepCurrentSecrets(app.live, app.versions[0], generic), generic, app.secrets);
  };

  test.each([
    [
      "variables by name",
      variables("A_KEY=old-a"),
      variables("MASTER_KEY=master", "A_KEY=new-a"),
      variables("A_KEY=new-a"),
    ],
    [
      "nameless items by provider",
      targets(["x", "old-x"], ["y", "old-y"]),
      targets(["y", "new-y"], ["x", "new-x"]),
      targets(["x", "new-x"], ["y", "new-y"]),
    ],
    [
      "arguments by flag",
      "args: [--token, old-t, --password, old-p]\n",
      "args: [--password, new-p, --token, new-t]\n",
      "args: [--token, new-t, --password, new-p]\n",
    ],
  ])("pairs %s", (_how, old, live, expected) => expect(rolledBack(old, live)).toBe(expected));

  test.each([
    ["items of another provider", targets(["x", "old-x"]), targets(["y", "new-y"])],
    ["two alike", targets(["x", "a"], ["x", "b"]), targets(["x", "c"], ["x", "d"])],
    [
      "flags in another order",
      "command: run --token old-t --password old-p\n",
      "command: run --password new-p --token new-t\n",
    ],
    ["a text that cannot be read", "file: |\n  [one]\n  password = old\n", "file: |\n  [two]\n  password = new\n"],
  ])("is blocked for %s", (_what, old, live) => {
    expect(refusalFrom(() => rolledBack(old, live)).details).toMatchObject([{ code: "secret_redirected" }]);
  });
});
