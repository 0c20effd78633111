import { expect, test } from "vitest";
import { filterColumns } from "./event-columns";

// Verification derives this again for every stored event, so a change here would make old ledgers fail.
test("the search text is each value once, sorted before it is folded, and storable", () => {
  const details = {
    list: ["b", { deep: ["ΟΔΟΣ", "b", 1, null] }],
    odd: "\0 \uD800 😀",
    empty: "",
    policies: { set: "x" },
  };
  const event = {
    id: "id",
    eventName: "app.updated",
    initiator: { id: "id", name: "Z" },
    target: { host: "own" },
    observer: { host: "own" },
    tags: ["app"],
    attachments: [{ content: JSON.stringify(details) }],
  };
  expect(filterColumns(event).search_text).toBe("\n\uFFFD \uFFFD 😀\nz\napp\napp.updated\nb\nid\nοδοσ");
});
