import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteName, warning, type Faults } from "@/lib/domain/findings/finding";
import { foreignReference } from "@/lib/domain/findings/foreign-references";
import { knownText, REFUSED } from "./reading";

const OPTIONAL_BY_DEFAULT = ["jwtAuth", "apiKey", "basicAuth"];
/** A second dollar sign escapes the first. A name in capitals is taken to be meant as a variable. */
const DOLLAR = /\$\$|\$([a-z\d]\w*)/g;
const SCHEMA_COMMENT = "# yaml-language-server: $schema";

const findStrayDollar = (text: string): RegExpExecArray | undefined =>
  [...text.matchAll(DOLLAR)].find((match) => match[1]);

const strayMessage = (name = ""): string =>
  `The gateway takes ${quote(`$${name}`)} for a variable, and will refuse the file unless that is set. Write \`$$\` for a dollar sign.`;

function* textFaults(field: Field): Faults {
  const text = field.type === "string" ? (field.text ?? "") : "";
  const stray = findStrayDollar(field.name ?? "") ?? findStrayDollar(text);
  if (stray) yield warning("foreign_reference", field, strayMessage(stray[1]));
  // Templates may be filled in on the way, and expressions have dots of their own.
  const foreign = text.includes("$") || field.parent?.name === "rules" ? undefined : foreignReference(text);
  if (foreign && !foreign.isTemplate)
    yield warning(
      "foreign_reference",
      field,
      `The gateway will take this for the value itself, and not look up a variable. Write ${quote(`$${foreign.variable}`)}.`,
    );
}

function* policyFaults(field: Field): Faults {
  const isPolicy = ["keys", "jwks", "providers", "htpasswd"].some((name) => field.get(name));
  if (OPTIONAL_BY_DEFAULT.includes(field.name ?? "") && isPolicy && !field.get("mode"))
    if (!field.parent?.get("authorization") && !field.parent?.get("mcpAuthorization"))
      yield warning(
        "open_proxy",
        field,
        `${quoteName(field)} has no \`mode\`, so it will let in callers who send no credential. Add \`mode: strict\`.`,
      );
  const isLimit = [field.parent, field.parent?.parent].some((outer) => outer?.name === "localRateLimit");
  const [fill, max] = [field.get("tokensPerFill"), field.get("maxTokens")];
  if (isLimit && fill && Number(knownText(fill)) > Number(max ? knownText(max) : 0))
    yield error("invalid_weight", fill, `\`tokensPerFill\` is above \`maxTokens\`, ${REFUSED}. Raise \`maxTokens\`.`);
  const policies = field.get("stdio") && field.get("policies");
  if (policies) yield error("no_effect", policies, `A \`stdio\` target takes no policies, ${REFUSED}. Remove them.`);
}

export function* checkValues(config: Field): Faults {
  for (const field of config.descendants()) {
    yield* textFaults(field);
    if (field.type === "map") yield* policyFaults(field);
  }
}

/** Variables are filled in throughout the text. Inside another file, the comments may be that file's. */
export function* checkComments(config: Field): Faults {
  if (config.parent || config.node.kind === "scalar" || config.node.gateway) return;
  for (const { 0: comment, index } of config.source.text.matchAll(/^[ \t]*#.*/gm)) {
    const stray = findStrayDollar(comment.replace(SCHEMA_COMMENT, ""));
    if (stray)
      yield { ...warning("foreign_reference", config, `Comments count too. ${strayMessage(stray[1])}`), offset: index };
  }
}
