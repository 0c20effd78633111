import { markerIdsInText } from "@/lib/domain/document/markers";
import type { SealedDocument } from "@/lib/domain/document/tree";
import { findFindings } from "@/lib/domain/findings/find-findings";
import { isNewError, type Finding } from "@/lib/domain/findings/finding";
import type { Format } from "@/lib/domain/formats/format";
import { isHigh, type Risk } from "@/lib/domain/risks/risk";
import { addedDestinations } from "./destinations";
import { evaluate, offTheClock, type Budget, type Evaluation } from "./expression";
import { leafChanges, type LeafChange } from "./leaf-changes";
import type { Policy, Via } from "./policy";
import { toRecord, toValue, type Variables } from "./variables";

/** All that a policy knows of a change apart from its content. */
export type Circumstances = {
  app: { name: string; format: string; environment: string };
  actor: { email: string; role: string; groups: string[] };
  via: Via;
  now: Date;
  /** False while a request is only being submitted, or approved for a later time. */
  goesLive: boolean;
};

export type Rule = Pick<Policy, "when" | "effect">;

export type JudgedChange = {
  format: Format;
  /** They are read only if a policy looks at them. */
  read: () => { before: SealedDocument; after: SealedDocument };
  risks: Risk[];
  numericMarkers: ReadonlySet<string>;
};

function lazily<Value>(work: () => Value): () => Value {
  let known: { value: Value } | undefined;
  return () => (known ??= { value: offTheClock(work) }).value;
}

/** A secret in a comment is no field, so the markers are compared as well. */
export function touchesSecret(leaves: LeafChange[], before: string, after: string): boolean {
  const list = (text: string): string => markerIdsInText(text).sort().join();
  return leaves.some(({ secret }) => secret) || list(before) !== list(after);
}

function changeRecord({ path, before, after, secret }: LeafChange): object {
  const type = before ? (after ? "updated" : "removed") : "added";
  return toRecord("Change", { path, type, before: toValue(before), after: toValue(after), secret });
}

function riskRecord({ traffic, ...risk }: Risk): object {
  const counts = traffic && new Map(Object.entries(traffic).map(([name, count]) => [name, BigInt(count)]));
  return toRecord("Risk", { ...risk, traffic: counts });
}

/** For each rule, whether its expression holds. One that would approve never holds for a change that needs a person. */
export function judge(rules: Rule[], change: JudgedChange, circumstances: Circumstances, budget: Budget): Evaluation[] {
  const { format, risks, numericMarkers } = change;
  const sides = lazily(change.read);
  const leaves = lazily(() => leafChanges(sides().before, sides().after, format));
  const findings = lazily((): Finding[] => findFindings(sides().before, sides().after, format, numericMarkers, "all"));
  const costly = {
    changes: () => leaves().map(changeRecord),
    risks: () => risks.map(riskRecord),
    findings: () => findings().map((finding) => toRecord("Finding", { ...finding, line: BigInt(finding.line) })),
    destinations: () =>
      addedDestinations(sides().before, sides().after, format).map((one) => toRecord("Destination", one)),
    config: () => toValue(sides().after.root),
  };
  const { app, actor, via, now, goesLive } = circumstances;
  const variables = { app: toRecord("App", app), actor: toRecord("Actor", actor), via, now, goes_live: goesLive };
  for (const [name, work] of Object.entries(costly)) Object.defineProperty(variables, name, { get: lazily(work) });

  const needsPerson = lazily(
    () =>
      leaves().length === 0 ||
      risks.some(isHigh) ||
      touchesSecret(leaves(), sides().before.text, sides().after.text) ||
      findings().some(isNewError),
  );
  return rules.map(({ when, effect }) => {
    const evaluation = evaluate(when, variables as Variables, budget);
    return effect === "auto_approve" && evaluation.holds && needsPerson() ? { holds: false } : evaluation;
  });
}

/** A doubt stops a change, and never approves one. */
export function applies({ effect }: Rule, { holds, failure }: Evaluation): boolean {
  return holds || (failure !== undefined && effect !== "auto_approve");
}
