import fc from "fast-check";
import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { markerIdsInText } from "@/lib/domain/document/markers";
import { FORMATS } from "@/lib/domain/formats/formats";
import { NO_SECRET_PATHS } from "@/lib/domain/secrets/find-secrets";
import { seal } from "@/lib/domain/secrets/seal";
import { dataOf, MemoryApp, read, SEEDED } from "@/lib/domain/testing/configs";
import { carryChanges } from "./carry-changes";

const model = (name, key, rpm = 1) =>
  `  - model_name: ${name}\n    litellm_params:\n      model: openai/${name}\n      api_key: ${key}\n      rpm: ${rpm}\n`;
const models = (...items) => `model_list:\n${items.join("")}`;

/** Promotes the step from `before` to `after` onto `own`, and checks what has to hold for every promotion. */
function promote([before, after, own], { format = "litellm", ...choices } = {}) {
  const [source, target] = [new MemoryApp(format), new MemoryApp(format)];
  const [base, proposed] = [source.save(before).document, source.save(after).document];
  const live = target.save(own).document;
  const carried = carryChanges({ base, live, proposed }, FORMATS[format], choices);
  if (carried.conflicts) return carried;
  expect(markerIdsInText(carried.text).filter((id) => source.secrets.has(id))).toEqual([]);
  const options = { format: FORMATS[format], secretPaths: NO_SECRET_PATHS, registry: new Set(), live };
  const sealed = seal(read(carried.text, format), {
    ...options,
    markerPlaces: target.places,
    supplied: carried.supplied,
  });
  for (const [id, secret] of sealed.newSecrets) target.secrets.set(id, secret);
  target.live = sealed.document;
  const again = carryChanges({ base, live: target.live, proposed }, FORMATS[format], choices);
  expect(again.text).toBe(target.live.text);
  return { paths: carried.needed.map(({ path }) => path), file: target.deliver() };
}

test.each(["prod-key", "os.environ/KEY"])("a rotation is left out where the target has %s", (key) => {
  const texts = [models(model("a", "old-key")), models(model("a", "new-key", 2)), `# Ours\n${models(model("a", key))}`];
  expect(promote(texts)).toEqual({ paths: [], file: `# Ours\n${models(model("a", key, 2))}` });
});

test.each(["prod-b", "os.environ/KEY"])("a deployment is removed although the target's key is %s", (key) => {
  const texts = [models(model("a", "k-a"), model("b", "k-b")), models(model("a", "k-a"))];
  expect(promote([...texts, models(model("a", "prod-a"), model("b", key))]).file).toBe(models(model("a", "prod-a")));
});

test("of two deployments that differ only in their keys, the right one goes", () => {
  const texts = [models(model("a", "k-1"), model("a", "k-2")), models(model("a", "k-2"))];
  expect(promote([...texts, models(model("a", "p-1"), model("a", "p-2"))]).file).toBe(models(model("a", "p-2")));
});

test.each([
  ["shares a key in the source", models(model("a", "k-a"), model("b", "k-a"))],
  ["takes another's place", models(model("b", "k-b"))],
])("a new deployment that %s needs a key", (_how, after) => {
  const { paths } = promote([models(model("a", "k-a")), after, models(model("a", "prod-a"))]);
  expect(paths).toEqual(["model_list[b].litellm_params.api_key"]);
});

test("a password inside a URL stays the target's, and one in a comment does not cross", () => {
  const url = (password, name) => `url: postgres://app:${password}@db.example.com/${name}\n`;
  const after = `${url("rotated-1", "two")}# api_key: sk-sample0123456789abcdefABCDEF\nsize: 1\n`;
  const { paths, file } = promote([url("staging-1", "one"), after, url("prod-1", "one")], { format: "generic" });
  expect(paths).toEqual([]);
  expect(dataOf(file, "generic")).toEqual({ url: "postgres://app:prod-1@db.example.com/two", size: 1 });
  expect(file).not.toContain("sk-sample");
});

test("a field that the target has set otherwise is a conflict, until it is settled", () => {
  const texts = [models(model("a", "k", 1)), models(model("a", "k", 2)), models(model("a", "p", 9))];
  const path = "model_list[a].litellm_params.rpm";
  expect(promote(texts).conflicts).toEqual([{ path, live: 9, proposed: 2 }]);
  expect(promote(texts, { resolutions: { [path]: "proposed" } }).file).toBe(models(model("a", "p", 2)));
});

test.each(["12345", "no", "a: b # c", `"it's" \\ $& [x]`, "one\ntwo: 2", " é "])(
  "the value %j arrives as text, also inside a ConfigMap",
  (value) => {
    const texts = [models(model("a", "k-a")), models(model("a", "k-2"), model("b", "k-b")), models(model("a", "p-a"))];
    const keys = (data) => data.model_list.map((item) => item.litellm_params.api_key);
    const { file } = promote(texts, { secrets: { "model_list[b].litellm_params.api_key": value } });
    expect(keys(dataOf(file, "litellm"))).toEqual(["p-a", value]);

    const maps = texts.map((text) => `kind: ConfigMap\ndata:\n  config.yaml: |\n${text.replace(/^(?=.)/gm, "    ")}`);
    const [path] = promote(maps, { format: "generic" }).paths;
    const nested = promote(maps, { format: "generic", secrets: { [path]: value } }).file;
    expect(keys(parseYaml(parseYaml(nested).data["config.yaml"], { version: "1.1" }))).toEqual(["p-a", value]);
  },
);

test("whatever the source does, the target keeps its secrets and its other fields", () => {
  const fate = fc.record({
    step: fc.constantFrom("keep", "raise", "remove", "add"),
    rotates: fc.boolean(),
    isReference: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(fate, { maxLength: 6 }), (fates) => {
      const items = [{ step: "keep" }, ...fates].map((item, at) => ({ ...item, name: `m${at}` }));
      const list = (without, write) => models(...items.filter(({ step }) => step !== without).map(write));
      const ownKey = ({ name, isReference }) => (isReference ? `os.environ/${name}` : `prod-${name}`);
      const own = (item, raised) => model(item.name, ownKey(item), { keep: 7, raise: raised }[item.step]);
      const added = items.filter(({ step }) => step === "add");
      const secrets = Object.fromEntries(
        added.map(({ name }) => [`model_list[${name}].litellm_params.api_key`, `given-${name}`]),
      );
      const { paths, file } = promote(
        [
          list("add", ({ name }) => model(name, `old-${name}`)),
          list("remove", ({ name, step, rotates }) =>
            model(name, `${rotates ? "new" : "old"}-${name}`, step === "raise" ? 2 : 1),
          ),
          `# Ours\n${list("add", (item) => own(item, 1))}`,
        ],
        { secrets },
      );
      const expected = list("remove", (item) =>
        item.step === "add" ? model(item.name, `given-${item.name}`) : own(item, 2),
      );
      expect(paths).toEqual(Object.keys(secrets));
      expect(dataOf(file, "litellm")).toEqual(dataOf(expected, "litellm"));
      expect(file).toMatch(/^# Ours\n/);
    }),
    { ...SEEDED, numRuns: 40 },
  );
});
