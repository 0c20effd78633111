import { z } from "zod";
import { pageSchema, pageQuery, requiredText, time } from "./common";
import { endpoint } from "./endpoint";

function compiles(source: string): boolean {
  try {
    new RegExp(source);
    return !/\0|\p{Cs}/u.test(source);
  } catch {
    return false;
  }
}

export const pattern = z.string().min(1).max(1000).refine(compiles, "Not a valid JavaScript regular expression.");

export const category = z.object({
  id: z.string(),
  name: z.string(),
  patterns: z.array(z.string()).describe("Empty for members, who may select a category but not read what it catches."),
  used_by: z.array(z.string()).describe("The apps whose live config selects it. Empty for members."),
  created_at: time,
});
export type Category = z.infer<typeof category>;

export const listCategories = endpoint({
  method: "GET",
  path: "/api/v1/categories",
  summary: "The tenant's registry of custom categories",
  permission: "person",
  query: pageQuery,
  response: pageSchema(category),
});

export const putCategory = endpoint({
  method: "PUT",
  path: "/api/v1/categories/{id}",
  summary: "Create or replace a custom category",
  permission: "administer",
  body: z.strictObject({ name: requiredText(100), patterns: z.array(pattern).max(100) }),
  response: category,
});

export const deleteCategory = endpoint({
  method: "DELETE",
  path: "/api/v1/categories/{id}",
  summary: "Remove a category that no live config selects",
  refusals: ["in_use"],
  permission: "administer",
});

export const tryPatterns = endpoint({
  method: "POST",
  path: "/api/v1/category-checks",
  summary: "What patterns find in a text, within a time limit; stores nothing",
  permission: "administer",
  body: z.strictObject({ patterns: z.array(pattern).max(100), text: z.string().max(10_000) }),
  response: z.object({
    matches: z.array(z.object({ pattern: z.int(), start: z.int(), end: z.int() })),
    too_slow: z.int().nullable().describe("The index of a pattern that ran out of time. Later ones were not tried."),
  }),
});
