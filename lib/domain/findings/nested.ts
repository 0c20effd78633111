import type { Field } from "@/lib/domain/document/field";
import { formatAt } from "@/lib/domain/document/format";
import { checkShape } from "@/lib/domain/document/shape-issues";
import { toJson } from "@/lib/domain/document/tree";
import { mentionsGateway } from "@/lib/domain/nested/read-string";
import { error, quote, warning, type Check, type CheckedFormat, type Faults } from "./finding";

const TEMPLATE_TAG = /\{\{|\{%/;

function* readingFaults(field: Field): Faults {
  const { node, text = "" } = field;
  const { syntaxError } = node;
  if (!syntaxError) return;
  const isCertain = node.kind !== "scalar" || (mentionsGateway(text) && !TEMPLATE_TAG.test(text));
  const effect = isCertain
    ? "The gateway will not start on the config in this string"
    : "The config in this string could not be read";
  const loss =
    node.kind === "scalar"
      ? " Until that is mended, its fields are not compared, and a secret in it may be missed."
      : "";
  const fault = (isCertain ? error : warning)("unreadable_config", field, `${effect}. ${syntaxError.message}${loss}`);
  yield { ...fault, offset: syntaxError.offset };
}

/** A wrong shape, which would keep a plain file from being saved. */
function* shapeFaults(config: Field, { schema }: CheckedFormat): Faults {
  const { issues = [] } = checkShape(schema, toJson({ ...config.node, host: undefined } as Field["node"]));
  for (const { steps, message } of issues) {
    const at = steps.reduce<Field>(
      (field, step) => field.items[Number(step)] ?? field.written(String(step)) ?? field,
      config,
    );
    if (!TEMPLATE_TAG.test(JSON.stringify(toJson(at.node))) && !at.isSealed)
      yield error("wrong_type", at, `The gateway cannot use ${quote(at.name ?? "this item")} as it is. ${message}`);
  }
}

/** Gives each gateway's config inside a file that gateway's checks. */
export function nestedChecks(format: CheckedFormat): Check {
  return function* (file) {
    for (const field of [file, ...file.descendants()]) {
      yield* readingFaults(field);
      const gateway = formatAt(field.node, format);
      if (gateway === format || formatAt(field.parent?.node, format) === gateway) continue;
      yield* shapeFaults(field, gateway);
      // The file around it fills in its own tags before the gateway sees them.
      for (const check of gateway.checks)
        for (const fault of check(field)) if (!field.parent || !TEMPLATE_TAG.test(fault.at.text ?? "")) yield fault;
    }
  };
}
