import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteChoices, warning, type Faults } from "@/lib/domain/findings/finding";
import { closest, closestAmong, didYouMean } from "@/lib/domain/findings/spelling";
import { nameCheck, type NameCheck } from "./names";
import { LOSES_GUARDRAIL, WILL_NOT_START } from "./sections";
import { oneOrMany, plainText } from "./values";
import { FILTER_PATTERNS, GUARDRAIL_KINDS, GUARDRAIL_MODES, MODES_BY_GUARDRAIL, NEWER_MODES } from "./vocabulary";

function* kindFaults(field: Field | undefined, suggest: (kind: string) => string | undefined): Faults {
  const kind = plainText(field);
  // A name with a dot is a class in a file of the team's own.
  if (!field || kind === undefined || GUARDRAIL_KINDS.has(kind) || kind.includes(".")) return;
  const meant = suggest(kind) ?? [...GUARDRAIL_KINDS].find((known) => kind.length > 4 && known.includes(kind));
  const advice = "Unless yours is a newer release that has it, name a built-in kind, or your own as `file.Class`.";
  const message = `${quote(kind)} is not a kind of guardrail, so ${LOSES_GUARDRAIL}. ${didYouMean(meant, advice)}`;
  yield (meant ? error : warning)("unknown_value", field, message);
}

function* modeFaults(params: Field): Faults {
  const [mode, kind = ""] = [params.get("mode"), params.get("guardrail")?.text];
  const byTag = [...(mode?.get("tags")?.fields ?? []), mode?.get("default")].flatMap(oneOrMany);
  const supported = MODES_BY_GUARDRAIL.get(kind) ?? [];
  for (const field of mode?.type === "map" ? byTag : oneOrMany(mode)) {
    const name = plainText(field)?.toLowerCase();
    if (name === undefined) continue;
    if (!GUARDRAIL_MODES.has(name)) {
      const effect = supported.length > 0 ? LOSES_GUARDRAIL : "this guardrail will never run";
      const advice = didYouMean(closest(name, GUARDRAIL_MODES), "Use `pre_call`, `during_call` or `post_call`.");
      yield error("unknown_value", field, `${quote(name)} is not a mode, so ${effect}. ${advice}`);
    } else if (supported.length > 0 && !supported.includes(name) && !NEWER_MODES.has(name))
      yield warning(
        "unknown_value",
        field,
        `${quote(kind)} has no mode ${quote(name)}, so ${LOSES_GUARDRAIL}, unless a newer release has added it. Use ${quoteChoices(supported)}.`,
      );
  }
}

/** Only what is wrong in every dialect: Python's own syntax is not JavaScript's. */
function hasUnbalancedBrackets(pattern: string): boolean {
  const bare = pattern.replace(/\\./gs, "x").replace(/\[\^?\]?[^\]]*(\]?)/g, (_set, end: string) => (end ? "x" : "["));
  let depth = 0;
  for (const character of bare) if ((depth += Number(character === "(") - Number(character === ")")) < 0) return true;
  return depth > 0 || bare.includes("[") || /^[*+?]|\\$/.test(bare);
}

function* patternFaults(pattern: Field): Faults {
  const type = pattern.get("pattern_type")?.text;
  if (type !== "regex" && type !== "prebuilt") return;
  const key = type === "regex" ? "pattern" : "pattern_name";
  const field = pattern.get(key);
  const text = field?.type === "string" && !field.isSealed ? field.text : undefined;
  if (!field) yield error("missing_field", pattern, `Without ${quote(key)} here, ${LOSES_GUARDRAIL}. Add it.`);
  else if (text === undefined) return;
  else if (type === "regex" && !text.includes("(?x") && hasUnbalancedBrackets(text))
    yield error(
      "invalid_pattern",
      field,
      `This is not a valid regular expression, so ${LOSES_GUARDRAIL}. Check its brackets and its first and last characters.`,
    );
  else if (type === "prebuilt" && !FILTER_PATTERNS.has(text)) {
    const meant = closest(text, FILTER_PATTERNS);
    const advice = didYouMean(meant, "Unless yours is a newer release that has it, write it as a `regex`.");
    yield (meant ? error : warning)(
      "unknown_value",
      field,
      `${quote(text)} is not a built-in pattern, so ${LOSES_GUARDRAIL}. ${advice}`,
    );
  }
}

function* policyFaults(config: Field, checkGuardrail: NameCheck): Faults {
  const policies = config.get("policies")?.fields ?? [];
  const checkPolicy = nameCheck(
    config,
    "policy",
    policies.map(({ name }) => name),
  );
  // With no guardrail at all, LiteLLM skips this check.
  const effect = config.list("guardrails").length > 0 ? WILL_NOT_START : "this policy will check nothing";
  for (const policy of policies) {
    const steps = policy.list("pipeline", "steps").flatMap((step) => step.get("guardrail") ?? []);
    for (const name of [...policy.list("guardrails", "add"), ...steps]) yield* checkGuardrail(name, effect);
    for (const parent of oneOrMany(policy.get("inherit"))) yield* checkPolicy(parent, WILL_NOT_START);
  }
  for (const name of config.list("policy_attachments").flatMap((attachment) => attachment.get("policy") ?? []))
    yield* checkPolicy(name, "this attachment will apply nothing");
}

export function* checkGuardrails(config: Field): Faults {
  const guardrails = config.list("guardrails");
  const suggestKind = closestAmong(GUARDRAIL_KINDS);
  for (const params of guardrails.flatMap((guardrail) => guardrail.get("litellm_params") ?? [])) {
    yield* kindFaults(params.get("guardrail"), suggestKind);
    yield* modeFaults(params);
    if (params.get("guardrail")?.text === "litellm_content_filter")
      for (const pattern of params.list("patterns")) yield* patternFaults(pattern);
  }
  // This place takes an older form, in which each item is named by its one key.
  const older = config.get("litellm_settings", "guardrails");
  if (older?.items.some((item) => item.get("guardrail_name")))
    yield error(
      "misplaced_key",
      older,
      `\`guardrails\` in this form is not read here, so ${WILL_NOT_START}. Move it to the top level.`,
    );

  const names = [
    ...guardrails.map((guardrail) => guardrail.get("guardrail_name")),
    ...(older?.items.map((item) => item.fields[0]?.name) ?? []),
  ];
  const checkGuardrail = nameCheck(config, "guardrail", names);
  for (const name of config.list("model_list").flatMap((model) => model.list("litellm_params", "guardrails")))
    yield* checkGuardrail(name, "calls to this model will not be checked by it");
  yield* policyFaults(config, checkGuardrail);
}
