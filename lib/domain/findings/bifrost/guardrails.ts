import { trackRepeats } from "@/lib/domain/collections";
import type { Field } from "@/lib/domain/document/field";
import { error, quote, warning, type Faults } from "@/lib/domain/findings/finding";
import { closest } from "@/lib/domain/findings/spelling";
import { re2Problem } from "./re2";
import { called, entries, isOff, lacks, lowerName, plain, read } from "./reading";
import { GUARDRAIL_PROVIDERS } from "./vocabulary";

// The code that runs guardrails is not public. What rests on its schema and docs alone is a warning.
const LISTS = [
  { list: "guardrail_providers", noun: "guardrail provider", required: ["id", "provider_name", "enabled"] },
  { list: "guardrail_rules", noun: "guardrail rule", required: ["id", "enabled", "cel_expression", "apply_to"] },
];
const MODEL_LISTS = ["models", "allowed_models", "blacklisted_models"];

function* pattern(at: Field | undefined, source: string | undefined): Faults {
  const problem = source && re2Problem(source);
  if (at && problem)
    yield error(
      "invalid_pattern",
      at,
      `Bifrost cannot compile this pattern, so it will match nothing: it ${problem}. Write it in Go's RE2 syntax.`,
    );
}

function* backend(provider: Field): Faults {
  const [at, name] = [read(provider, "provider_name"), plain(provider, "provider_name") ?? ""];
  const meant = GUARDRAIL_PROVIDERS.includes(name) ? undefined : closest(name, GUARDRAIL_PROVIDERS);
  if (at && meant)
    yield warning(
      "unknown_value",
      at,
      `Bifrost has no guardrail provider called ${quote(name)}, so this one will check nothing. Did you mean ${quote(meant)}?`,
    );
  if (name !== "regex") return;
  if (!read(provider, "config", "patterns"))
    yield warning(
      "missing_field",
      provider,
      `Without \`config.patterns\`, ${called("guardrail provider", provider)} will check nothing. Add them.`,
    );
  for (const item of entries(provider, "config", "patterns")) {
    if (lacks(item, "pattern"))
      yield warning("missing_field", item, "An item of `patterns` without `pattern` matches nothing. Add it.");
    yield* pattern(read(item, "pattern"), plain(item, "pattern"));
  }
}

export function* guardrails(config: Field): Faults {
  const section = read(config, "guardrails_config");
  for (const { list, noun, required } of LISTS) {
    const isRepeat = trackRepeats();
    for (const item of entries(section, list)) {
      for (const name of required.filter((one) => !read(item, one)))
        yield warning(
          "missing_field",
          item,
          `Bifrost needs ${quote(name)} on ${called(noun, item)}, and is likely not to run it. Add it.`,
        );
      const id = plain(item, "id");
      if (id && isRepeat(id))
        yield warning(
          "duplicate_name",
          read(item, "id") ?? item,
          `Two ${noun}s have the id ${quote(id)}, so Bifrost will keep only one. Give each its own.`,
        );
    }
  }
  const providers = entries(section, "guardrail_providers");
  for (const provider of providers) yield* backend(provider);
  const switchedOff = new Set(providers.filter((one) => isOff(one)).flatMap((one) => plain(one, "id") ?? []));
  for (const rule of entries(section, "guardrail_rules").filter((one) => !isOff(one))) {
    const [ids, rate] = [read(rule, "provider_config_ids"), read(rule, "sampling_rate")];
    if (!ids || (ids.type === "list" && ids.items.every((id) => switchedOff.has(id.text ?? "")))) {
      const message = `No enabled provider checks for ${called("guardrail rule", rule)}, so it will stop nothing. Name one in \`provider_config_ids\`.`;
      yield warning("no_effect", ids ?? rule, message);
    }
    if (rate && (Number(plain(rate)) < 0 || Number(plain(rate)) > 100))
      yield warning(
        "unknown_value",
        rate,
        "`sampling_rate` is a percentage, so Bifrost is likely to refuse this one. Use 0 to 100.",
      );
  }
}

/** A model list takes a pattern after `regex:`. */
export function* modelPatterns(config: Field): Faults {
  for (const field of config.descendants()) {
    for (const item of MODEL_LISTS.includes(lowerName(field)) ? field.items : [])
      yield* pattern(item, /^regex:(.*)/s.exec(plain(item) ?? "")?.[1]);
  }
}
