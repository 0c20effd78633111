import type { Field } from "@/lib/domain/document/field";
import { error, quote, warning, type Faults } from "@/lib/domain/findings/finding";
import { closest, didYouMean } from "@/lib/domain/findings/spelling";
import { guardrailCheck } from "./guardrail-checks";
import { GUARDRAIL_OPTIONS, misplaced, misspelt } from "./keys";
import { isAmong, mappingsIn, plain, read, REFUSED, targetsFrom } from "./reading";
import { mustBe } from "./types";
import { CHECK_IDS } from "./vocabulary";

const SHORTHAND_LISTS = ["input_guardrails", "output_guardrails", "input_mutators", "output_mutators"];
const HOOK_LISTS = ["before_request_hooks", "after_request_hooks"];
const HOOK_TYPES = ["guardrail", "mutator"];
export const HOOK_KEYS = [...GUARDRAIL_OPTIONS, "checks"];
const CHECK_KEYS = ["id", "parameters", "is_enabled"];

function* options(guardrail: Field): Faults {
  const [deny, later, type] = [guardrail.get("deny"), guardrail.get("async"), guardrail.get("type")];
  for (const option of [deny, later]) {
    if (option?.type === "string" && option.isOn !== true)
      yield warning("wrong_type", option, `${mustBe(option, "boolean")}, since Portkey takes any text for \`true\`.`);
  }
  if (deny?.isOn && later?.isOn)
    yield warning(
      "no_effect",
      deny,
      "Portkey does not wait for a guardrail with `async`, so `deny` will stop nothing. Set `async` to `false`.",
    );
  const name = plain(type);
  if (type && name !== undefined && !HOOK_TYPES.includes(name)) {
    const advice = didYouMean(closest(name, HOOK_TYPES), "Use `guardrail` or `mutator`.");
    yield error("unknown_value", type, `Portkey runs no check of a hook whose type is ${quote(name)}. ${advice}`);
  }
}

/** In the short form, every key but the options is a check. */
function* shorthand(guardrail: Field): Faults {
  const checks = guardrail.fields.filter((field) => !GUARDRAIL_OPTIONS.includes(field.name ?? ""));
  for (const check of checks) {
    const name = check.name ?? "";
    const option = closest(name, GUARDRAIL_OPTIONS);
    if (option) yield misspelt(check, option);
    else if (name === "checks") {
      const message =
        "`checks` is not read here, so this guardrail will let everything through. Write each check's id as a key, or move the guardrail to the hooks.";
      yield error("misplaced_key", check, message);
    } else if (check.type === "null")
      yield error("wrong_type", check, `${mustBe(check, "map")}, or Portkey will fail every request.`);
    else if (check.get("is_enabled")?.isOn !== false) {
      const id = plain(check, "id") ?? name;
      const isCheck = check.type === "map" || id.includes(".") || CHECK_IDS.includes(`default.${id}`);
      if (isCheck) yield* guardrailCheck(check, id.includes(".") ? id : `default.${id}`, check);
      else if (name === "not") yield misplaced(check, "in the parameters of a check");
    }
  }
  // One with only an id is saved in the hosted service.
  if (checks.length === 0 && !guardrail.get("id"))
    yield warning("no_effect", guardrail, "This guardrail has no check, so it will let everything through. Add one.");
}

function* hook(guardrail: Field): Faults {
  for (const field of guardrail.fields) {
    const name = field.name ?? "";
    const meant = isAmong(name, HOOK_KEYS) ? undefined : closest(name, HOOK_KEYS);
    if (meant) yield misspelt(field, meant, meant === "checks" ? error : warning);
    else if (CHECK_IDS.includes(name))
      yield error(
        "misplaced_key",
        field,
        `A hook reads only its \`checks\`, so ${quote(name)} will not run. List it there, with \`id\` and \`parameters\`.`,
      );
  }
  const list = guardrail.get("checks");
  if (!list) return;
  if (!guardrail.get("type"))
    yield error(
      "missing_field",
      guardrail,
      'Portkey runs no check of a hook that has no `type`. Add `"type": "guardrail"`.',
    );
  if (list.type !== "list")
    yield error("wrong_type", list, `${mustBe(list, "list")}, or Portkey will run none of them.`);
  for (const check of mappingsIn(list).filter((one) => one.get("is_enabled")?.isOn !== false)) {
    const [at, id] = [check.get("id"), plain(check, "id")];
    if (!at)
      yield error("missing_field", check, "Portkey skips a request's guardrails when a check has no `id`. Add it.");
    else if (id) yield* guardrailCheck(at, id, check.get("parameters"));
    for (const field of check.fields.filter((one) => !CHECK_KEYS.includes(one.name ?? ""))) {
      const meant = field.name === "params" ? "parameters" : closest(field.name ?? "", CHECK_KEYS);
      if (meant) yield misspelt(field, meant);
      else if (field.name === "deny") yield misplaced(field, "on the guardrail, beside its checks");
    }
  }
}

export function* guardrails(config: Field): Faults {
  for (const target of targetsFrom(config)) {
    for (const name of [...SHORTHAND_LISTS, ...HOOK_LISTS]) {
      for (const guardrail of mappingsIn(target, name)) {
        yield* options(guardrail);
        yield* HOOK_LISTS.includes(name) ? hook(guardrail) : shorthand(guardrail);
      }
      const list = read(target, name);
      const kinds = new Set(list?.items.map((item) => item.type));
      if (!list || !name.endsWith("guardrails")) continue;
      if (kinds.size > 1 || [...kinds].some((kind) => kind !== "map" && kind !== "string"))
        yield error(
          "wrong_type",
          list,
          `${quote(name)} must hold only mappings, or only ids of saved guardrails, or ${REFUSED}.`,
        );
      for (const item of list.items) {
        const id = plain(item) ?? "";
        if (CHECK_IDS.includes(id) || CHECK_IDS.includes(`default.${id}`))
          yield error(
            "wrong_type",
            item,
            `Portkey takes ${quote(id)} for the id of a saved guardrail, so the check will not run. Write it as a key, with its parameters.`,
          );
      }
    }
  }
}
