import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { KubeError } from "./api-server";
import { StoredSecret } from "./stored-secret";

const PLACE = {
  object: { kind: "secret", namespace: "llm", name: "live" },
  key: "config.yaml",
  source: "chat",
  sealingKey: Buffer.alloc(32, 1),
};

/** Stands in for the API server, where a write cannot be timed to fall between two calls of sync. */
function oneSecret() {
  let secret = { metadata: { resourceVersion: "1" }, data: { "config.yaml": "first" } };
  const change = ({ metadata, data }) =>
    (secret = {
      metadata: { ...secret.metadata, ...metadata, resourceVersion: `${secret.metadata.resourceVersion}1` },
      data: { ...secret.data, ...data },
    });
  const api = {
    get: async () => secret,
    async patch(_, body) {
      if (body.metadata.resourceVersion !== secret.metadata.resourceVersion) throw new KubeError("Conflict", 409);
      return change(body);
    },
  };
  const events = [];
  const open = async () => {
    const stored = new StoredSecret(api, PLACE, (event) => events.push(event));
    await stored.refresh();
    return stored;
  };
  return { change, open, events, data: () => secret.data };
}

test("a write is repeated after a change to another key, and given up after a change to its own", async () => {
  const { change, open, data } = oneSecret();
  const stored = await open();
  change({ data: { other: "theirs" } });
  await stored.write({ journal: "second" }, "second");
  expect(data()).toEqual({ "config.yaml": "second", other: "theirs" });

  change({ data: { "config.yaml": "by hand" } });
  await expect(stored.write({ journal: "third" }, "third")).rejects.toThrow("Someone changed the secret llm/live");
  expect([data()["config.yaml"], stored.memory.journal]).toEqual(["by hand", "second"]);
});

test("a last good config that no annotation can hold stays in memory, and the rest is still written", async () => {
  const { open, events } = oneSecret();
  const [stored, good] = [await open(), randomBytes(300_000).toString("base64")];
  await stored.write({ good });
  await stored.write({ journal: "kept" });
  await stored.refresh();
  expect([stored.memory.good === good, events]).toEqual([true, ["good_not_kept"]]);
  expect((await open()).memory).toEqual({ revision: 2, journal: "kept" });
});
