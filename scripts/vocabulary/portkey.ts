// Refreshes the names that Portkey's findings know: tsx scripts/vocabulary/portkey.ts PATH/TO/gateway
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { format } from "prettier";

type Parameter = { type?: string; enum?: string[] };
type Manifest = { functions: { id: string; parameters?: { properties?: Record<string, Parameter> } }[] };

const OUTPUT = new URL("../../lib/domain/findings/portkey/vocabulary.json", import.meta.url);
const TYPES: Record<string, string> = { string: "string", number: "number", boolean: "boolean", array: "list" };

const checkout = process.argv[2] ?? "";
if (!checkout) throw new Error("Give the path of a checkout of Portkey's gateway.");
const read = (file: string): string => readFileSync(path.join(checkout, file), "utf8");
const captures = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, name]) => name ?? "");

function between(text: string, start: string, end: string): string {
  const from = text.indexOf(start);
  if (from < 0) throw new Error(`The source no longer has "${start}".`);
  return text.slice(from + start.length, text.indexOf(end, from));
}

const globals = read("src/globals.ts");
const providers = captures(between(globals, "VALID_PROVIDERS = [", "]"), /(\w+)/g).flatMap((constant) =>
  captures(globals, new RegExp(`const ${constant}(?:: string)? =\\s*'([^']+)'`, "g")),
);

// Some providers' settings are named only where the gateway builds them from headers.
const types = read("src/types/requestBody.ts");
const settings = [
  ...["Options", "Targets"].flatMap((name) =>
    captures(between(types, `interface ${name} {`, "\n}"), /^ {2}(\w+)\??:/gm),
  ),
  ...captures(read("src/handlers/handlerUtils.ts"), /^ {4}(\w+):\s+requestHeaders\[/gm),
].map((name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`));

const registry = between(read("plugins/index.ts"), "export const plugins = {", "\n};");
const plugins = Object.fromEntries(
  [...registry.matchAll(/^ {2}'?([\w-]+)'?: \{([^}]*)\}/gm)].map(([, name = "", body = ""]) => [
    name,
    captures(body, /(\w+):/g),
  ]),
);

/** The manifest gives types and choices, but leaves out some of what a check reads. */
function parametersOf(check: string): Record<string, string> {
  const { functions } = JSON.parse(read("plugins/default/manifest.json")) as Manifest;
  const declared = functions.find(({ id }) => id.toLowerCase() === check.toLowerCase())?.parameters?.properties ?? {};
  const file = `plugins/default/${check}.ts`;
  const used = existsSync(path.join(checkout, file)) ? captures(read(file), /parameters\??\.(\w+)/g) : [];
  return Object.fromEntries(
    [...Object.keys(declared), ...used].map((name) => [
      name,
      declared[name]?.enum?.join("|") ?? TYPES[declared[name]?.type ?? ""] ?? "any",
    ]),
  );
}

const vocabulary = {
  providers: [...new Set(providers)].sort(),
  settings: [...new Set(settings)].sort(),
  plugins,
  parameters: Object.fromEntries((plugins.default ?? []).map((check) => [`default.${check}`, parametersOf(check)])),
};
writeFileSync(OUTPUT, await format(JSON.stringify(vocabulary), { parser: "json", printWidth: 120 }));
