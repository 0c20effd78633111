import type { Field } from "@/lib/domain/document/field";
import { formatAt } from "@/lib/domain/document/format";
import { parse, tryParse } from "@/lib/domain/document/parse";
import { isHosted, type Document } from "@/lib/domain/document/tree";
import { lineage } from "@/lib/domain/document/walk";
import { planChanges, type Answers, type ChangeForm, type Objection, type Sheet } from "@/lib/domain/forms/form";
import { editConfig } from "@/lib/domain/in-place/edit-config";
import { expand } from "@/lib/domain/nested/expand";
import { findConfigs } from "@/lib/domain/nested/gateway-configs";
import { hideMarkers, type Overview } from "@/lib/domain/overview/overview";
import type { Format } from "./format";

/** One gateway's config in a file. `path` is empty when it is the whole file. */
export type OpenConfig = { path: string; root: Field; overview: Overview; forms: ChangeForm[]; isTemplate: boolean };

export type OpenFile = { format: Format; document: Document; configs: OpenConfig[] };

/** A file as the overview and the forms see it, if it can be read. */
export function openFile(text: string, format: Format): OpenFile | undefined {
  const parsed = tryParse(() => parse(text, format.syntax));
  if (!parsed) return undefined;
  const configs = findConfigs(parsed, format).configs.flatMap(({ config: root, path }) => {
    const { overview, forms = [] } = formatAt(root.node, format);
    // A form cannot know in which of a template's branches a change belongs.
    const isTemplate = [root, ...lineage(root)].some(({ node }) => isHosted(node) && node.host.template.length > 0);
    return overview ? [{ path, root, overview: overview(root), forms: isTemplate ? [] : forms, isTemplate }] : [];
  });
  return { format, document: expand(parsed, format), configs };
}

/** The file's text after a form has been filled in. */
export function submitSheet(
  { document, format }: OpenFile,
  sheet: Sheet,
  answers: Answers,
): { text: string; summary: string } | Objection {
  const plan = planChanges(sheet, answers);
  if ("objection" in plan) return plan;
  const text = editConfig(document, format, plan.changes);
  return text === undefined
    ? { objection: "The way this file is written keeps a form from making only this change. Edit the file instead." }
    : { text, summary: hideMarkers(plan.summary) };
}
