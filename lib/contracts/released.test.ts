import { expect, test } from "vitest";
import { z } from "zod";
import { breaksBetween, missingFrom, releasedSurface, describeSurface } from "@/scripts/api-surface";
import { putConfig } from "./configs";
import { openApiDocument } from "./openapi";

test("every released route and field is still in OpenAPI, and no input has become required", () => {
  expect(breaksBetween(releasedSurface(), describeSurface())).toEqual([]);
  const described = Object.entries(openApiDocument().paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  );
  expect(described.sort()).toEqual([...releasedSurface().keys()].sort());
});

test("whatever is new has been recorded with `npm run record:api`", () => {
  expect(missingFrom(releasedSurface(), describeSurface())).toEqual([]);
});

test.each([
  ["a route that moved", { path: "/moved" }, ""],
  ["a field that left an answer", { response: putConfig.response.omit({ changed: true }) }, " answer.changed"],
  ["an input that became required", { body: putConfig.body.extend({ message: z.string() }) }, " body.message?"],
  ["a new required input", { body: putConfig.body.extend({ ticket: z.string() }) }, " body.ticket"],
])("%s would show", (_name, change, field) => {
  expect(breaksBetween(describeSurface([putConfig]), describeSurface([{ ...putConfig, ...change }]))).toEqual([
    `PUT ${putConfig.path}${field}`,
  ]);
});
