import { expect, test } from "vitest";
import { bifrost } from "@/lib/domain/formats/bifrost";
import { read } from "@/lib/domain/testing/configs";

const caveatFor = (config) => bifrost.caveat(read(JSON.stringify(config), "bifrost").root);

test.each([{}, { config_store: null }, { config_store: { enabled: true }, source_of_truth: "split" }])(
  "with %j Bifrost has a database, and the advice keeps its store on",
  (config) => expect(caveatFor(config)).toMatch(/source_of_truth to "config.json", and keep the config store on/),
);

test.each([
  { source_of_truth: "config.json" },
  { source_of_truth: "config.json", config_store: { enabled: true } },
  { config_store: { enabled: false } },
  { config_store: { type: "sqlite" } },
])("with %j the file decides", (config) => expect(caveatFor(config)).toBeUndefined());
