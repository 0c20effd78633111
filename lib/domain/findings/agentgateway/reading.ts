import type { Field } from "@/lib/domain/document/field";

/** Variables are filled in before the file is parsed, so a value that has one may turn out to be anything. */
export const isUnknowable = (field: Field): boolean => field.isSealed || (field.text ?? "").includes("$");

/** A value's text, if the file alone shows it. */
export const knownText = (field: Field | undefined): string | undefined =>
  field && !isUnknowable(field) ? field.text : undefined;

export const STRATEGIES = ["weighted", "failover", "conditional"];

export const listVirtualTargets = (model: Field): Field[] =>
  STRATEGIES.flatMap((strategy) => model.list("routing", strategy, "targets"));

export const REFUSED = "so the gateway will refuse the file";
