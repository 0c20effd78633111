import type { Field } from "@/lib/domain/document/field";
import { addressProblem } from "@/lib/domain/findings/addresses";
import { error, quote, quoteChoices, warning, type Fault, type Faults } from "@/lib/domain/findings/finding";
import { foreignReference } from "@/lib/domain/findings/foreign-references";
import { closest, didYouMean } from "@/lib/domain/findings/spelling";
import { misplaced, misspelt } from "./keys";
import { pattern } from "./patterns";
import { plain } from "./reading";
import { mustBe } from "./types";
import { CHECK_IDS, PARAMETERS, REQUIRED_PARAMETERS } from "./vocabulary";

const COMMON_PARAMETERS = ["id", "is_enabled", "failOnError", "credentials", "timeout"];
const ADDRESSES = ["webhookURL", "logURL", "jwksUri"];
/** A check that throws counts as passed. */
const PASSES = "the check will let everything through";

const shortName = (id: string): string => id.slice(id.indexOf(".") + 1);
const SHORT_NAMES = CHECK_IDS.map(shortName);

function unknownCheck(at: Field, id: string): Fault {
  const name = shortName(id);
  const short = SHORT_NAMES.includes(name) ? name : closest(name, SHORT_NAMES);
  const nearest = closest(id, CHECK_IDS);
  // Another vendor's check may share its name with one of these, and the hosted service has more of both.
  const isOwn = !id.includes(".") || /^(?:default|portkey)\./.test(id);
  const meant = nearest ?? (isOwn ? CHECK_IDS.find((one) => shortName(one) === short) : undefined);
  const message = `Portkey has no check called ${quote(id)}, so it will let everything through. ${didYouMean(meant, "Correct the name, unless your gateway has a plugin for it.")}`;
  return (meant ? error : warning)("unknown_value", at, message);
}

function* parameter(field: Field, type: string, id: string, isRequired: boolean): Faults {
  const [name, text] = [field.name ?? "", plain(field)];
  if (field.isSealed || field.type === "null") return;
  if (name === "rule") yield* pattern(field, PASSES, id === "default.regexReplace");
  const problem = ADDRESSES.includes(name) && text && !foreignReference(text) && addressProblem(text);
  if (problem)
    yield error("invalid_address", field, `${quote(name)} ${problem}, so the check cannot be made. Write a whole URL.`);
  const choices = type.split("|");
  if (choices.length > 1) {
    if (text === undefined || choices.includes(text)) return;
    const advice = didYouMean(closest(text, choices), `Use ${quoteChoices(choices.slice(0, 5))}.`);
    const message = `${quote(id)} knows no ${quote(name)} called ${quote(text)}, so it will not judge as meant. ${advice}`;
    yield (name === "operator" ? error : warning)("unknown_value", field, message);
  } else if (type !== "any" && field.type !== type && id !== "default.allowedRequestTypes") {
    const isCertain = isRequired && type !== "string";
    yield (isCertain ? error : warning)(
      "wrong_type",
      field,
      `${mustBe(field, type)}, or ${isCertain ? PASSES : "the check may not judge as meant"}.`,
    );
  }
}

/** One check of a guardrail: its id as Portkey will look it up, and its parameters. */
export function* guardrailCheck(at: Field, id: string, parameters: Field | undefined): Faults {
  if (!CHECK_IDS.includes(id)) yield unknownCheck(at, id);
  const known = PARAMETERS.get(id);
  if (!known) return;
  const required = REQUIRED_PARAMETERS.get(id) ?? [];
  for (const name of required.filter((one) => !parameters?.get(one))) {
    const effect =
      name === "operator" && id !== "default.requiredMetadataKeys" ? "every request will fail it" : "it cannot be made";
    yield error("missing_field", at, `The check ${quote(id)} has no ${quote(name)}, so ${effect}. Add it.`);
  }
  for (const field of parameters?.fields ?? []) {
    const name = field.name ?? "";
    const type = known.get(name);
    if (type) yield* parameter(field, type, id, required.includes(name));
    else if (name === "deny" || name === "async") yield misplaced(field, "on the guardrail, beside its checks");
    else if (name === "not" && known.has("operator"))
      yield warning(
        "no_effect",
        field,
        `${quote(id)} does not read \`not\`, so its verdict is not inverted. Use the operator \`none\`.`,
      );
    else if (!COMMON_PARAMETERS.includes(name)) {
      const isPattern = known.has("rule") && ["pattern", "regex"].includes(name);
      const meant = isPattern ? "rule" : closest(name, [...known.keys(), ...COMMON_PARAMETERS]);
      if (meant) yield misspelt(field, meant);
    }
  }
}
