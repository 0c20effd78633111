export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** The same JSON in printable ASCII, for a header or a log line. It must not be spread over lines. */
export function asciiJson(json: string): string {
  return json.replace(/[^ -~]/g, unicodeEscape);
}
