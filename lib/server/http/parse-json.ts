import { Refusal } from "@/lib/domain/errors";

export function parseJson(text: string, parse: (text: string) => unknown = JSON.parse): unknown {
  try {
    return parse(text);
  } catch {
    // The parser's message quotes the text around the fault.
    throw new Refusal("invalid_request", "The request body is not valid JSON.");
  }
}
