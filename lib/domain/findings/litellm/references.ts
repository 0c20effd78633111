import type { Field } from "@/lib/domain/document/field";
import { lineage } from "@/lib/domain/document/walk";
import { error, quote, warning, type Fault, type Faults } from "@/lib/domain/findings/finding";
import { foreignReference } from "@/lib/domain/findings/foreign-references";
import { SETTINGS } from "./vocabulary";

/** Text for people, for a model or for another program, in which a dollar sign is that reader's business. */
const FREE_TEXT =
  /prompt|template|description|message|content|code|pattern|regex|keyword|mock_response|^(?:stop|args|command|roles|\w+_info|auto_router_config)$/;

function faultFor(field: Field, text: string, names: string[]): Fault | undefined {
  const foreign = foreignReference(text, "litellm");
  if (foreign) {
    const advice = `Write ${quote(`os.environ/${foreign.variable}`)} as the whole value.`;
    const danger = field.name === "master_key" ? " Anyone could then send that text as the key." : "";
    return foreign.isTemplate
      ? warning(
          "foreign_reference",
          field,
          `LiteLLM does not fill in variables in this form, and will use the text as it stands unless another tool replaces it first.${danger} ${advice}`,
        )
      : error(
          "foreign_reference",
          field,
          `LiteLLM does not read this as a variable, and will use the text as it stands.${danger} ${advice}`,
        );
  }
  // The headers of a pass-through endpoint are the one place where a reference may be part of a value.
  if (!text.includes("os.environ/") || names.includes("pass_through_endpoints")) return undefined;
  if (!text.startsWith("os.environ/"))
    return warning(
      "foreign_reference",
      field,
      "LiteLLM fills in `os.environ/NAME` only as the whole value of a field, and will use this text as it stands. Put all of the value in the variable.",
    );
  return /^os\.environ\/(?:$|\s|\$|\w+(?:\/(?:v\d|api\b)|[,;]$))/.test(text)
    ? error(
        "foreign_reference",
        field,
        "All that follows `os.environ/` is taken for the variable's name, so this will be empty. Leave only the name.",
      )
    : undefined;
}

export function* checkReferences(config: Field): Faults {
  for (const section of config.fields.filter(({ name = "" }) => SETTINGS.top.has(name))) {
    for (const field of section.descendants()) {
      const text = field.type === "string" ? field.text : undefined;
      if (!text || !/[$%{]|env|os\./i.test(text)) continue;
      const names = lineage(field)
        .flatMap(({ name }) => name ?? [])
        .slice(lineage(config).length + 1);
      const fault = names.some((name) => FREE_TEXT.test(name)) ? undefined : faultFor(field, text, names);
      if (fault) yield fault;
    }
  }
}
