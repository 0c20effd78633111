import { beforeEach, describe, expect, test } from "vitest";
import { FORMATS } from "@/lib/domain/formats/formats";
import { dataOf, MemoryApp, refusalFrom } from "@/lib/domain/testing/configs";
import { keepCurrentSecrets } from "./keep-current";

const deployment = (name, params) => `  - model_name: ${name}\n    litellm_params:\n      ${params.join("\n      ")}\n`;
const config = (...params) => `model_list:\n${deployment("chat", params)}`;
const markerIn = (text) => /\[REDACTED:\w+\]/.exec(text)[0];

let app;
let marker;
beforeEach(() => {
  app = new MemoryApp("litellm");
  marker = markerIn(app.save(config("api_key: first,key")).text);
});

describe("a marker is refused", () => {
  const KEY = "model_list[chat].litellm_params.api_key";
  test.each([
    ["when it is unknown", () => ['api_key: "[REDACTED:0123456789abcdef]"'], KEY, /no secret of this app/],
    ["when it is cut short", () => [`api_key: "${marker.slice(0, -3)}]"`], KEY, /altered/],
    ["when it is in lower case", () => [`api_key: "${marker.toLowerCase()}"`], KEY, /altered/],
    ["when only its word is left", () => ['api_key: "[REDACTED]"'], KEY, /altered/],
    ["with a key pasted after it", () => [`api_key: "${marker}new-key"`], KEY, /joined/],
    ["with a key pasted before it", () => [`api_key: "new-key ${marker}"`], KEY, /joined/],
    ["at another path", () => [`prompt: "Say ${marker}"`], "model_list[chat].litellm_params.prompt", /never stood/],
    [
      "through an alias",
      () => [`api_key: &k "${marker}"`, "prompt: *k"],
      "model_list[chat].litellm_params.prompt",
      /never stood/,
    ],
    ["as a field name", () => [`"${marker}": 1`], "model_list[chat].litellm_params", /never stood/],
    [
      "behind an escape",
      () => [`prompt: "\\x5B${marker.slice(1)}"`],
      "model_list[chat].litellm_params.prompt",
      /never stood/,
    ],
  ])("%s", (_when, params, path, cause) => {
    const { details } = refusalFrom(() => app.save(config(...params())));
    expect(details).toEqual([{ path, line: expect.any(Number), message: expect.stringMatching(cause) }]);
  });

  test("through a merge key", () => {
    const text = `model_list:\n  - litellm_params: &p {api_key: "${marker}"}\n    model_info:\n      <<: *p\n`;
    expect(refusalFrom(() => app.save(text)).details[0].path).toBe("model_list[0].model_info.api_key");
  });

  test("without its quotes", () => {
    expect(refusalFrom(() => app.save(config(`api_key: ${marker}`))).message).toMatch(/in quotes/);
  });
});

test("a marker can be copied to another item, where its secret is quoted as it needs to be", () => {
  app.save(`${app.live.text}  - {model_name: copy, litellm_params: {api_key: "${marker}", rpm: 1}}\n`);
  expect(dataOf(app.deliver(), "litellm").model_list.map((item) => item.litellm_params)).toEqual([
    { api_key: "first,key" },
    { api_key: "first,key", rpm: 1 },
  ]);
});

test("a secret of several lines stays inside the comment that its marker is moved to", () => {
  const sealed = app.save(config('api_key: "one\\nmaster_key: two"')).text;
  app.save(sealed.replace("api_key", "rpm: 1 # api_key"));
  expect(dataOf(app.deliver(), "litellm")).toEqual({
    model_list: [{ model_name: "chat", litellm_params: { rpm: 1 } }],
  });
});

test("the word REDACTED is fine where no secret belongs", () => {
  expect(app.save(config('replacement: "[REDACTED] or [REDACTED:EMAIL]"')).newSecrets.size).toBe(0);
});

test("a retyped secret keeps its marker for an editor, and never for anyone else", () => {
  expect(app.preview(config("api_key: 'first,key'")).changed).toBe(false);
  expect(markerIn(app.preview(config("api_key: first,key"), { mayEdit: false }).text)).not.toBe(marker);
});

test("a file is unchanged even when its one secret has two markers", () => {
  const second = deployment("other", ["api_key: first,key"]);
  app.save(app.live.text + second, { mayEdit: false });
  expect(app.preview(config("api_key: first,key") + second).changed).toBe(false);
});

describe("keeping today's secrets", () => {
  const keep = (target) => {
    target.app.live = keepCurrentSecrets(target.app.live, target.old, FORMATS[target.app.format]);
    return target.app.deliver();
  };
  const history = (format, before, after) => {
    const subject = new MemoryApp(format);
    const old = subject.save(before).document;
    subject.save(after);
    return { app: subject, old };
  };

  test("takes them where both versions have one, inside a URL too", () => {
    const before = "a: {api_key: old}\nb: {api_key: gone}\nurl: https://u:old@one.example.com\n";
    const after = "a: {api_key: new}\nurl: https://u:new@one.example.com/v2\n";
    expect(keep(history("generic", before, after))).toBe(
      "a: {api_key: new}\nb: {api_key: gone}\nurl: https://u:new@one.example.com\n",
    );
  });

  test("follows a nameless item that has moved", () => {
    const targets = (...pairs) =>
      JSON.stringify({ targets: pairs.map(([provider, key]) => ({ provider, api_key: key })) });
    const kept = keep(history("portkey", targets(["a", "a1"], ["b", "b1"]), targets(["b", "b2"], ["a", "a2"])));
    expect(kept).toBe(targets(["a", "a2"], ["b", "b2"]));
  });

  test("is refused when one anchor would have to hold two secrets", () => {
    const subject = history(
      "generic",
      "a: {api_key: &k one}\nb: {api_key: *k}\n",
      "a: {api_key: two}\nb: {api_key: three}\n",
    );
    expect(refusalFrom(() => keep(subject)).message).toMatch(/shares one secret/);
  });
});
