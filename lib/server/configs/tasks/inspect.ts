import { PathWriter } from "@/lib/domain/document/paths";
import { lineFinder, normaliseText } from "@/lib/domain/document/text";
import { toJson, type SealedText } from "@/lib/domain/document/tree";
import { missingCategories, shapeProblems } from "@/lib/domain/document/validate";
import { forEachScalar, isComment } from "@/lib/domain/document/walk";
import type { Problem } from "@/lib/domain/errors";
import { detectFormat, FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";
import { expand } from "@/lib/domain/nested/expand";
import { quoted } from "@/lib/domain/secrets/rewrite";
import { MIN_SEARCHED_LENGTH } from "@/lib/domain/secrets/secret";
import { parseStored } from "./parse-stored";
import { decryptSecrets, type VaultKeys } from "./secret-rows";

export type Stored = { format: FormatName; text: SealedText };

export function detect({ content }: { content: string }): FormatName {
  return detectFormat(normaliseText(content));
}

export function asJson({ format, text }: Stored): string {
  return JSON.stringify(toJson(parseStored(format, text).root));
}

export function validate({ format, text }: Stored): Problem[] {
  return shapeProblems(parseStored(format, text), FORMATS[format]);
}

export function categoryProblems({ format, text, registered }: Stored & { registered: string[] }): Problem[] {
  return missingCategories(parseStored(format, text), FORMATS[format], new Set(registered));
}

/** The path of the first field or value on each line, by line number. */
export function pathsByLine({ format, text }: Stored): Map<number, string> {
  const paths = new PathWriter(FORMATS[format].identify);
  const lineAt = lineFinder(text);
  const found = new Map<number, string>();
  forEachScalar(expand(parseStored(format, text), FORMATS[format]), (location) => {
    const { node, parent, isKey } = location;
    const line = lineAt(node.start);
    if (!found.has(line) && !isComment(location))
      found.set(line, paths.pathOf(isKey ? { node, parent, name: String(node.value) } : location));
  });
  return found;
}

/** Whether `text` shows one of the secrets that `stored` keeps hidden. */
export function exposesSecret(input: { stored: string; text: string; keys: VaultKeys; ciphertexts: string }): boolean {
  return [...decryptSecrets(input.keys, input.ciphertexts).values()]
    .filter(({ text }) => text.length >= MIN_SEARCHED_LENGTH)
    .flatMap(({ text }) => [text, quoted(text).slice(1, -1)])
    .some((secret) => input.text.includes(secret) && !input.stored.includes(secret));
}
