import { isRefusal } from "@/lib/domain/errors";
import { parseJson } from "./parse-json";
import { parseYaml } from "./parse-yaml";
import type { Document, Syntax } from "./tree";

export function looksLikeJson(text: string): boolean {
  return /^\s*(?:[{[]|\/[/*])/.test(text);
}

export function parse(text: string, syntax: Syntax): Document {
  if (syntax === "pyyaml") return parseYaml(text, "pyyaml");
  if (syntax === "json") return parseJson(text, { allowComments: false });
  if (!looksLikeJson(text)) return parseYaml(text, "core");
  try {
    return parseJson(text, { allowComments: true });
  } catch (jsonError) {
    // YAML may start with a bracket too. If it is neither, the author most likely meant JSON.
    const document = tryParse(() => parseYaml(text, "core"));
    if (document) return document;
    throw jsonError;
  }
}

/** The document, or nothing when the text does not parse. */
export function tryParse(read: () => Document): Document | undefined {
  try {
    return read();
  } catch (error) {
    if (isRefusal(error, "invalid_config")) return undefined;
    throw error;
  }
}
