import fc from "fast-check";
import { expect } from "vitest";
import { test } from "@/testing/database";
import { copyRows } from "./copy-rows";
import { databaseOn } from "./database";
import { Prisma } from "./generated/client";

const { sql } = Prisma;

async function textsOf(pool, select) {
  const rows = [];
  await copyRows(databaseOn(pool), select, (bytes, bounds) =>
    rows.push(bounds.flatMap((start, at) => (at % 2 === 0 ? bytes.toString("utf8", start, bounds[at + 1]) : []))),
  );
  return rows;
}

test("any text comes back as it was given, alone or in a list", async ({ pool }) => {
  const unit = fc.constantFrom(..."'\\\"$;-/*(),{}\n\t eé語😀", "$1", "\\.", "E'", "NULL");
  await fc.assert(
    fc.asyncProperty(fc.string({ unit }), fc.array(fc.string({ unit })), async (text, list) => {
      const rows = await textsOf(pool, sql`SELECT ${text}::text, item FROM unnest(${list}::text[]) AS item`);
      expect(rows).toEqual(list.map((item) => [text, item]));
    }),
    { seed: 4, numRuns: 100 },
  );
});

test("a failure half-way, in Postgres or in the reader, is thrown and leaves the pool usable", async ({ pool }) => {
  await expect(textsOf(pool, sql`SELECT 1 / (5000 - n) FROM generate_series(1, 9000) AS n`)).rejects.toThrow("by zero");
  const refusing = copyRows(databaseOn(pool), sql`SELECT generate_series(1, 9000)`, () => {
    throw new Error("Refused");
  });
  await expect(refusing).rejects.toThrow("Refused");
  expect(await textsOf(pool, sql`SELECT ${7}::int::text`)).toEqual([["7"]]);
  expect(pool.idleCount).toBe(pool.totalCount);
});
