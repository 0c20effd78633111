import type { Span } from "@/lib/domain/document/markers";
import { sourceSpans } from "@/lib/domain/document/source-spans";
import type { Scalar } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import { unmask } from "./mask";

/** The scalar of the file itself that holds some spans of an expanded scalar's value, and where it holds them. */
export function spansInFile<T extends Span>(scalar: Scalar, spans: T[]): { scalar: Scalar; spans: T[] } {
  const { origin } = scalar;
  if (!origin?.host) return { scalar: origin?.scalar ?? scalar, spans };
  const written = sourceSpans(origin.text, origin.scalar, spans);
  return spansInFile(
    origin.host,
    spans.map((span, index) => ({ ...span, ...written[index] })),
  );
}

/** The innermost string around a location that was read as a config. */
export function hostAround(location: Location): Location | undefined {
  let at = location.parent;
  while (at && (at.node.kind === "scalar" || !at.node.host)) at = at.parent;
  return at;
}

/** How a scalar is written inside the strings around it, from the inside out, such as "double in block". */
export function quotingInHost({ origin, style }: Scalar): string | undefined {
  if (!origin?.host) return undefined;
  const own = style === "plain" && origin.isInBrackets ? "bracketed" : style;
  return [own, quotingInHost(origin.host)].filter(Boolean).join(" in ");
}

/** A scalar as its own file or string spells it. */
export function spelling(scalar: Scalar, fileText: string): string {
  const { origin } = scalar;
  return origin?.host
    ? unmask(origin.text.slice(origin.scalar.start, origin.scalar.end))
    : fileText.slice(scalar.start, scalar.end);
}
