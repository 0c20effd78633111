import { expect } from "vitest";
import { test } from "@/testing/database";
import { expectWaiting } from "@/testing/locks";
import { whileCallerWaits } from "./cancellation";
import { copyRows } from "./copy-rows";
import { prepared } from "./database";
import { Prisma } from "./generated/client";

const READS = {
  model: async (db) => db.tenant.count(),
  raw: async (db) => db.$queryRaw`SELECT name FROM tenants`,
  prepared: async (db) => db.$queryRaw(prepared`SELECT name FROM tenants`),
  copy: (db) => copyRows(db, Prisma.sql`SELECT name FROM tenants`, () => undefined),
};

async function whileLocked(pool, work) {
  const holder = await pool.connect();
  await holder.query("BEGIN; LOCK TABLE tenants");
  await work().finally(() => holder.release(true));
}

test.for(Object.keys(READS))(
  "a %s read ends in Postgres when its caller leaves, and another's goes on",
  async (way, { admin: { db }, pool }) => {
    const left = new AbortController();
    const read = (signal) =>
      whileCallerWaits(signal, () => READS[way](db)).then(
        () => "read",
        () => "ended",
      );
    let other;
    await whileLocked(pool, async () => {
      const abandoned = read(left.signal);
      other = read(new AbortController().signal);
      await expectWaiting(pool, 2);
      left.abort();
      expect(await abandoned).toBe("ended");
      await expectWaiting(pool, 1);
      expect(await read(left.signal)).toBe("ended");
    });
    expect(await other).toBe("read");
  },
);

test("a transaction runs to its end after its caller has left", async ({ admin: { db }, pool }) => {
  const left = new AbortController();
  const rename = (tx) => tx.$executeRaw`UPDATE tenants SET name = name || '!'`;
  const twice = async (tx) => [await rename(tx), await rename(tx)];
  let writes;
  await whileLocked(pool, async () => {
    writes = whileCallerWaits(left.signal, () => Promise.all([db.$transaction(twice), db.$transaction(twice)]));
    await expectWaiting(pool, 2);
    left.abort();
  });
  await writes;
  expect((await db.tenant.findFirstOrThrow()).name).toBe("Test!!!!");
});
