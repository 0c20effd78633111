import { expect, test } from "vitest";
import { KeptText } from "./kept-text";

function tab(capacity = Infinity) {
  const items = new Map<string, string>();
  const storage = {
    getItem: (name: string) => items.get(name) ?? null,
    removeItem: (name: string) => void items.delete(name),
    setItem(name: string, value: string) {
      if (value.length > capacity) throw new Error("QuotaExceededError");
      items.set(name, value);
    },
  };
  return { items, open: (key = "ab".repeat(32)) => new KeptText(key, () => storage) };
}

test("a text outlives the page, and the storage does not show it", () => {
  const { items, open } = tab();
  const page = open();
  page.set("draft", { text: "api_key: sk-typed-é" });
  page.flush();
  expect(open().get("draft")).toEqual({ text: "api_key: sk-typed-é" });
  expect(Buffer.from(items.get("kept:draft"), "hex").toString("latin1")).not.toContain("sk-typed");
});

test("the next person in the same tab gets nothing", () => {
  const { open } = tab();
  const page = open();
  page.set("draft", "mine");
  page.flush();
  expect(open("cd".repeat(32)).get("draft")).toBeUndefined();
});

test("a text that does not fit stays in memory, and no older one comes back", () => {
  const { open } = tab(200);
  const page = open();
  page.set("draft", "short");
  page.flush();
  page.set("draft", "long".repeat(100));
  page.flush();
  expect(page.get("draft")).toHaveLength(400);
  expect(open().get("draft")).toBeUndefined();
});
