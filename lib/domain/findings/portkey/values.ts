import type { Field } from "@/lib/domain/document/field";
import { addressProblem } from "@/lib/domain/findings/addresses";
import { error, quote, warning, type Faults } from "@/lib/domain/findings/finding";
import { foreignReference } from "@/lib/domain/findings/foreign-references";
import { plain, read, REFUSED, targetsFrom } from "./reading";

/** Prompts, patterns and words to look for, where a `$` or braces mean something else. */
const FREE_TEXT =
  /^(?:rule|words|schema|prefix|suffix|redactText|query|messages|prompt|system|tools|stop|metadata|feedback|description|_.*)$/;
const PRIVATE_HOST =
  /^(?:10|0|192\.168|169\.254|172\.(?:1[6-9]|2\d|3[01]))(?:\.\d+){2,3}$|\.(?:local|localdomain|internal|intranet|lan|home|corp|test|invalid)$/;

export function* references(field: Field): Faults {
  for (const inner of [...field.fields, ...field.items]) {
    if (FREE_TEXT.test(inner.name ?? "")) continue;
    if (field.name === "override_params" && inner.name !== "model") continue;
    yield* references(inner);
    const foreign = foreignReference(plain(inner) ?? "");
    if (!foreign) continue;
    const message = foreign.isTemplate
      ? `Portkey looks up no variables, so it will take the reference to ${quote(foreign.variable)} for the value itself, unless something fills it in first.`
      : `Portkey looks up no variables, so it will take the reference to ${quote(foreign.variable)} for the value itself. Write the value.`;
    yield (foreign.isTemplate ? warning : error)("foreign_reference", inner, message);
  }
}

export function* hosts(config: Field): Faults {
  for (const target of targetsFrom(config)) {
    const at = read(target, "custom_host");
    const text = plain(at)?.trim();
    if (!at || !text || foreignReference(text)) continue;
    const problem = addressProblem(text) ?? (text.includes("@") ? "has an `@` in it" : undefined);
    const host = /\/\/([^/:?#]*)/.exec(text)?.[1]?.toLowerCase() ?? "";
    if (problem)
      yield error("invalid_address", at, `\`custom_host\` ${problem}, so requests to it will fail. Write a whole URL.`);
    else if (host !== "host.docker.internal" && PRIVATE_HOST.test(host))
      yield warning(
        "invalid_address",
        at,
        `\`custom_host\` is a private address, so ${REFUSED}, unless \`TRUSTED_CUSTOM_HOSTS\` lists the host.`,
      );
    else if (/\/chat\/completions\/?$/.test(text))
      yield warning(
        "invalid_address",
        at,
        "Portkey adds `/chat/completions` to `custom_host` itself, so requests will have it twice. Leave it off.",
      );
  }
}
