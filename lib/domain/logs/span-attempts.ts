import { asText } from "./loose";
import type { Span } from "./spans";

const OPENINFERENCE_MODEL_KINDS = /^(?:LLM|EMBEDDING)$/i;
/** Gateways also put their own names for model calls in this attribute, so it is the others that are listed. */
const OTHER_OPERATIONS = /agent|tool|workflow|chain|task|plan|retriev|memory|guardrail|^(?:list_models|file_|batch_)/;
/** Bifrost's span around a fallback, and LiteLLM's copy of what it sent. Both repeat the model of the attempt. */
const WRAPPERS = /^(?:fallback\.|plugin\.|raw_gen_ai_request$)/;

const has = ({ attributes }: Span, pattern: RegExp): boolean =>
  Object.keys(attributes).some((name) => pattern.test(name));
const hasUsage = (span: Span): boolean => has(span, /^(?:gen_ai\.usage|llm\.token_count)\./);

/** Judged by the span alone, because those around it may come in another batch. */
function isAttempt(span: Span): boolean {
  const { attributes, name } = span;
  const kind = asText(attributes["openinference.span.kind"]);
  if (kind) return OPENINFERENCE_MODEL_KINDS.test(kind);
  const operation = asText(attributes["gen_ai.operation.name"]);
  const purpose = operation ?? asText(attributes["traceloop.span.kind"] ?? attributes["request.type"]);
  if (OTHER_OPERATIONS.test(purpose ?? "") || WRAPPERS.test(name)) return false;
  // When Bifrost finds no key, no attempt follows, and this is all that tells of the failure.
  if (name === "key.selection") return span.hasErrorStatus;
  // Bifrost's root span is named by its path. Other gateways' root is their one span for the call.
  if (span.isServer && (span.isFromBifrost || (name.startsWith("/") && !operation && !hasUsage(span)))) return false;
  if (operation ?? hasUsage(span)) return true;
  return (
    has(span, /^gen_ai\.(?:request|response|input|output|prompt\.\d|system$|provider\.)/) &&
    !has(span, /^gen_ai\.(?:tool|agent)\.name$/)
  );
}

/**
 * The spans that are one attempt at a model each. Where a framework and its client both record the attempt, one inside
 * the other, the inner one is kept, unless only the outer has the usage. Bifrost nests separate attempts in that way.
 */
export function attemptsAmong(spans: Span[]): Span[] {
  const attempts = spans.filter(isAttempt);
  const byId = new Map(attempts.map((span) => [`${span.traceId} ${span.spanId}`, span]));
  const repeats = new Set<Span>();
  for (const inner of attempts) {
    const outer = inner.parentId && !inner.isFromBifrost && byId.get(`${inner.traceId} ${inner.parentId}`);
    // A child that starts after its parent's end is the next call, and no part of it.
    if (!outer || outer === inner || (inner.start ?? 0) >= (outer.end ?? 0)) continue;
    if (hasUsage(inner) || !hasUsage(outer)) repeats.add(outer);
    else if (!inner.hasErrorStatus) repeats.add(inner);
  }
  return attempts.filter((span) => !repeats.has(span));
}
