import { mergeSpans, splice, type Span } from "@/lib/domain/document/markers";
import { findAssignments } from "./find-assignments";
import { findInCommands } from "./find-in-commands";
import { findInUrls } from "./find-in-urls";
import { ANY_GATEWAY_SECRETS } from "./gateway-rules";
import { referenceTest } from "./references";
import { findShapes } from "./shapes";

export type Reason = "name" | "place" | "context" | "shape" | "url" | "text" | "rule";

export type SecretSpan = Span & { reason: Reason };

/** Running text may quote any gateway's config, so every gateway's references count in it. */
const isReference = referenceTest(ANY_GATEWAY_SECRETS.references);

export function because(reason: Reason, spans: Span[]): SecretSpan[] {
  return spans.map(({ start, end }) => ({ start, end, reason }));
}

/** The credentials in a text whose field name, if it has one, says nothing. */
export function findInText(text: string, isWebhook = false): SecretSpan[] {
  if (text.length < 5) return [];
  return mergeSpans([
    ...because("shape", findShapes(text)),
    ...because("url", findInUrls(text, isReference, isWebhook)),
    ...because("text", findAssignments(text, isReference)),
    ...because(
      "text",
      findInCommands(text).filter(({ start, end }) => !isReference(text.slice(start, end))),
    ),
  ]);
}

/** People write "api_key: rotated" in a message, so in free text a plain word after a secret name is left alone. */
export function credentialsIn(text: string): SecretSpan[] {
  return findInText(text).filter(
    ({ start, end, reason }) =>
      reason !== "text" || text[start - 1] === "=" || /\d|\S{16}/.test(text.slice(start, end)),
  );
}

/** Free text, such as a message or a comment, with its credentials removed for good. */
export function scrub(text: string): string {
  return splice(
    text,
    credentialsIn(text).map((span) => ({ ...span, text: "[REDACTED]" })),
  );
}
