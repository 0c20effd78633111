// Refreshes the names that Bifrost's findings know: tsx scripts/vocabulary/bifrost.ts PATH/config.schema.json
import { readFileSync, writeFileSync } from "node:fs";
import { format } from "prettier";

type Schema = {
  $ref?: string;
  $defs?: Record<string, Schema>;
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  if?: Schema;
  then?: Schema;
};

const OUTPUT = new URL("../../lib/domain/findings/bifrost/vocabulary.json", import.meta.url);
const MAX_DEPTH = 5;
/** Long lists of prices and copies of other sections, which are not worth their size in the browser. */
const LEFT_OPEN = /pricing_overrides$|provider_configs\.keys$|^governance\.providers\./;

const file = process.argv[2];
if (!file) throw new Error("Give the path of Bifrost's transports/config.schema.json.");
const root = JSON.parse(readFileSync(file, "utf8")) as Schema;
const sections: Record<string, Record<string, string>> = {};

const resolve = (schema: Schema): Schema =>
  schema.$ref ? resolve(root.$defs?.[schema.$ref.split("/").at(-1) ?? ""] ?? {}) : schema;
const branches = (schema: Schema): Schema[] =>
  [schema.allOf, schema.anyOf, schema.oneOf].flatMap((list) => list ?? []).map(resolve);

/** The plugin or the kind of store that a conditional branch is for. */
const variantOf = (branch: Schema): unknown =>
  Object.entries(branch.if?.properties ?? {}).find(([name]) => /^(?:name|(?:\.\.\/)?type)$/.test(name))?.[1].const;

function record(schema: Schema, path: string): void {
  if (LEFT_OPEN.test(path) || path.split(".").length > MAX_DEPTH) return;
  for (const [name, inner] of Object.entries(schema.properties ?? {})) {
    if (inner.type === undefined && inner.const !== undefined) continue;
    (sections[path] ??= {})[name] = typeOf(resolve(inner), path ? `${path}.${name}` : name);
  }
  for (const branch of branches(schema)) {
    const variant = variantOf(branch);
    if (!branch.then) record(branch, path);
    else if (typeof variant !== "string") continue;
    else if (path.endsWith(".config")) record(resolve(branch.then), `${path}:${variant}`);
    else record(resolve(branch.then.properties?.config ?? {}), `${path}.config:${variant}`);
  }
}

function typeOf(schema: Schema, path: string): string {
  // All providers share one section, since Bifrost reads them into one struct.
  if (path === "providers") {
    for (const provider of Object.values(schema.properties ?? {})) record(resolve(provider), path);
    return "map{}";
  }
  if (schema.type === "array") return `${typeOf(resolve(schema.items ?? {}), path)}[]`;
  if (schema.type === "string" && schema.enum && schema.enum.length > 1) return schema.enum.join("|");
  const isMap = schema.type === "object" || branches(schema).some((branch) => branch.then ?? branch.properties);
  if (!isMap || branches(schema).some(({ type }) => type && type !== "object"))
    return typeof schema.type === "string" ? schema.type : "any";
  record(schema, path);
  const values = schema.additionalProperties;
  return !schema.properties && typeof values === "object" ? `${typeOf(resolve(values), path)}{}` : "map";
}

record(root, "");
const providers = Object.keys(root.properties?.providers?.properties ?? {}).sort();
writeFileSync(OUTPUT, await format(JSON.stringify({ providers, sections }), { parser: "json", printWidth: 120 }));
