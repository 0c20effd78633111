import type { SealedText } from "@/lib/domain/document/tree";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";
import { expand } from "@/lib/domain/nested/expand";
import type { Budget, Evaluation } from "@/lib/domain/policies/expression";
import { judge, touchesSecret, type Circumstances, type Rule } from "@/lib/domain/policies/judge";
import { leafChanges } from "@/lib/domain/policies/leaf-changes";
import { listCredentials } from "@/lib/domain/risks/hosts";
import type { Risk } from "@/lib/domain/risks/risk";
import { parseStored } from "./parse-stored";

type Sides = { format: FormatName; before: SealedText; after: SealedText };

export type Judging = { rules: Rule[]; circumstances: Circumstances; budget: Budget };

export function judgeChange(
  input: Sides & Judging & { risks: Risk[]; numericMarkers: ReadonlySet<string> },
): Evaluation[] {
  const { format, before, after, risks, numericMarkers } = input;
  const change = {
    format: FORMATS[format],
    read: () => ({ before: parseStored(format, before), after: parseStored(format, after) }),
    risks,
    numericMarkers,
  };
  return judge(input.rules, change, input.circumstances, input.budget);
}

export function changesSecret({ format, before, after }: Sides): boolean {
  return touchesSecret(
    leafChanges(parseStored(format, before), parseStored(format, after), FORMATS[format]),
    before,
    after,
  );
}

export function addsCredential({ format, before, after }: Sides): boolean {
  const list = (text: SealedText): ReadonlySet<string> =>
    listCredentials(expand(parseStored(format, text), FORMATS[format]), FORMATS[format]);
  const old = list(before);
  return [...list(after)].some((credential) => !old.has(credential));
}
