import { invalidConfig } from "@/lib/domain/errors";

function startsWith(bytes: Uint8Array, ...mark: number[]): boolean {
  return mark.every((byte, index) => bytes[index] === byte);
}

function refuse(encoding: string, line?: number): never {
  throw invalidConfig({ line, message: `The file is ${encoding}. Save it as UTF-8.` });
}

/** Reads a file as UTF-8, or as UTF-16 when it has a byte-order mark. Any other encoding is refused, never guessed. */
export function decodeFile(bytes: Uint8Array): string {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) refuse("in UTF-32");
  const utf16 = startsWith(bytes, 0xff, 0xfe) ? "utf-16le" : startsWith(bytes, 0xfe, 0xff) ? "utf-16be" : undefined;
  if (!utf16 && bytes.includes(0)) refuse("not text, or is in UTF-16 or UTF-32 without a byte-order mark");
  try {
    return new TextDecoder(utf16 ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    if (utf16) refuse("broken UTF-16");
    const lossy = new TextDecoder().decode(bytes);
    refuse("in a legacy encoding, such as Windows-1252", lossy.slice(0, lossy.indexOf("\uFFFD")).split("\n").length);
  }
}
