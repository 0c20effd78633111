import { createContext, use } from "react";
import type { ShapeIssue } from "@/lib/domain/document/shape-issues";
import type { Json } from "@/lib/domain/document/tree";
import { valueAt, withValueAt, type Path } from "./form-data";

export type Form = { data: Json; issues: ShapeIssue[]; onChange?: (data: Json) => void };

export const FormContext = createContext<Form>({ data: {}, issues: [] });

export type Bound = {
  value: Json | undefined;
  /** The value as the text or the list that the field expects, or a blank one. */
  text: string;
  items: Json[];
  error: string | undefined;
  set: (value: Json | undefined) => void;
};

/** One field of the config. A list of texts also takes the errors of its items. */
export function useField(path: Path): Bound {
  const { data, issues, onChange } = use(FormContext);
  const value = valueAt(data, path);
  const items = Array.isArray(value) ? value : [];
  const issue = issues.find(
    ({ steps }) =>
      path.every((step, at) => steps[at] === step) &&
      (steps.length === path.length || typeof items[Number(steps[path.length])] === "string"),
  );
  const item = issue && items[Number(issue.steps[path.length])];
  return {
    value,
    text: typeof value === "string" || typeof value === "number" ? String(value) : "",
    items,
    error: issue && (typeof item === "string" ? `${item}: ${issue.message}` : issue.message),
    set: (next) => onChange?.(withValueAt(data, path, next) ?? {}),
  };
}

export function useIsEditable(): boolean {
  return use(FormContext).onChange !== undefined;
}
