import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteName, warning, type Fault, type Faults } from "@/lib/domain/findings/finding";
import { closest } from "@/lib/domain/findings/spelling";
import { camelCase, isAmong, mappingsIn, read, targetsFrom } from "./reading";
import { SETTINGS } from "./vocabulary";

export const GUARDRAIL_OPTIONS = "deny on_fail on_success async id type guardrail_version_id sequential".split(" ");

const SECTIONS = new Map(
  Object.entries({
    strategy: ["mode", "on_status_codes", "conditions", "default"],
    retry: ["attempts", "on_status_codes", "use_retry_after_header"],
    cache: ["mode", "max_age"],
  }),
);
const REQUEST_PARAMETERS = ["model", "temperature", "max_tokens", "max_completion_tokens", "top_p", "stop", "seed"];

/** What other tools call a setting. It counts wherever the right name is known. */
const OTHER_NAMES = new Map(
  Object.entries({
    base_url: "custom_host",
    api_base: "custom_host",
    timeout: "request_timeout",
    guardrails: "input_guardrails",
    fallbacks: "targets",
    retries: "retry",
    max_retries: "attempts",
    num_retries: "attempts",
    count: "attempts",
    status_codes: "on_status_codes",
    ttl: "max_age",
  }),
);

const CAMEL_SETTINGS = new Set(SETTINGS.map(camelCase));
/** Settings of a target that no provider takes as a parameter. */
const OF_TARGETS = new Set(
  "api_key custom_host weight retry request_timeout override_params targets strategy virtual_key input_guardrails output_guardrails".split(
    " ",
  ),
);
const HOLDS_ITEMS = /^targets$|_(?:guardrails|hooks|mutators)$/;

export function misspelt(field: Field, meant: string, report = warning): Fault {
  const effect = report === error ? "Portkey will go on without what it holds" : "it has no effect";
  return report("misspelt_key", field, `${quoteName(field)} is not read, so ${effect}. Did you mean ${quote(meant)}?`);
}

export function misplaced(field: Field, home: string): Fault {
  const report = HOLDS_ITEMS.test(field.name ?? "") ? error : warning;
  return report(
    "misplaced_key",
    field,
    `${quoteName(field)} is not read here, so it has no effect. It belongs ${home}.`,
  );
}

function findRightSection(name: string, here: string): string | undefined {
  const sections = [...SECTIONS].filter(([, names]) => names.includes(name)).map(([section]) => section);
  if (sections.length > 0) return `in ${sections.map(quote).join(" or ")}`;
  if (REQUEST_PARAMETERS.includes(name)) return "in `override_params`";
  if (name === "deny") return "in a guardrail";
  return here && CAMEL_SETTINGS.has(camelCase(name)) ? `beside ${quote(here)}` : undefined;
}

function* unknownKeys(holder: Field | undefined, known: readonly string[], here: string): Faults {
  for (const field of holder?.fields ?? []) {
    const name = field.name ?? "";
    const isKnown = here ? isAmong(name, known) : CAMEL_SETTINGS.has(camelCase(name));
    if (isKnown || name.startsWith("_")) continue;
    const home = findRightSection(name, here);
    const meant = known.find((one) => one === OTHER_NAMES.get(name)) ?? (home ? undefined : closest(name, known));
    if (meant) yield misspelt(field, meant, HOLDS_ITEMS.test(meant) && field.items.length > 0 ? error : warning);
    else if (home) yield misplaced(field, home);
  }
}

export function* keys(config: Field): Faults {
  for (const target of targetsFrom(config)) {
    yield* unknownKeys(target, SETTINGS, "");
    for (const [section, known] of SECTIONS) yield* unknownKeys(read(target, section), known, section);
    for (const condition of mappingsIn(target, "strategy", "conditions"))
      yield* unknownKeys(condition, ["query", "then"], "strategy");
    for (const field of read(target, "override_params")?.fields ?? []) {
      const name = field.name ?? "";
      const meant = REQUEST_PARAMETERS.includes(name) ? undefined : closest(name, REQUEST_PARAMETERS);
      if (OF_TARGETS.has(name)) yield misplaced(field, "beside `override_params`");
      // Providers have parameters of their own, one letter from the common ones.
      else if (meant && !/^(?:top_?[a-z]|models|mode|speed|steps?)$/i.test(name)) yield misspelt(field, meant);
    }
  }
}
