import type { Field } from "@/lib/domain/document/field";
import { error, quote, warning, type Faults } from "@/lib/domain/findings/finding";
import { NOT_SAVED } from "./governance";
import { governed, hasNoStore, lacks, lowerName, plain, read } from "./reading";
import { OWNER_FIELDS } from "./vocabulary";

/** Go's durations, and Bifrost's days, weeks, months, quarters and years. */
const DURATION = /^\+?(?:(?:\d+(?:\.\d*)?|\.\d+)[dwMQY]|(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[nuµμm]?s|m|h))+)$/;
const DURATION_ADVICE = "Write it as `30s`, `5m`, `1h`, `1d`, `1w`, `1M` or `1Y`.";

const refusal = (config: Field, otherwise: string): string => (hasNoStore(config) ? otherwise : NOT_SAVED);

function* limit(item: Field, prefix: string, config: Field): Faults {
  const [maximum, duration] = [read(item, `${prefix}max_limit`), read(item, `${prefix}reset_duration`)];
  const [maximumName, durationName] = [quote(`${prefix}max_limit`), quote(`${prefix}reset_duration`)];
  const text = duration?.type === "string" ? plain(duration) : undefined;
  const neverResets = refusal(config, "the limit will never reset");
  if (duration && text && !(DURATION.test(text) && /[1-9]/.test(text)))
    yield error(
      "unknown_value",
      duration,
      `${durationName} is not a length of time, so ${neverResets}. ${DURATION_ADVICE}`,
    );
  if (prefix && maximum && lacks(duration))
    yield error(
      "missing_field",
      item,
      `${maximumName} has no ${durationName}, so ${neverResets}. Add one, such as \`1m\`.`,
    );
  if (prefix && duration && !maximum)
    yield warning("missing_field", item, `${durationName} limits nothing without ${maximumName}. Add it.`);
  const amount = maximum?.type === "number" ? Number(plain(maximum)) : NaN;
  if (maximum && (prefix ? amount <= 0 : amount < 0)) {
    const message = `${maximumName} is not above 0, so ${refusal(config, "every request will be over it")}. To have no limit, leave it out.`;
    yield error("unknown_value", maximum, message);
  }
}

function* unattached(config: Field): Faults {
  const used = new Set<string>();
  for (const field of config.descendants()) {
    const kind = /^(budget|rate_limit)_ids?$/.exec(lowerName(field))?.[1];
    if (kind) for (const id of [field, ...field.items]) used.add(`${kind}s ${id.text}`);
  }
  for (const [list, noun] of Object.entries({ budgets: "budget", rate_limits: "rate limit" })) {
    for (const item of governed(config, list)) {
      const id = plain(item, "id");
      if (!id || used.has(`${list} ${id}`) || OWNER_FIELDS.some((owner) => read(item, owner))) continue;
      const message = `Nothing in this file uses the ${noun} ${quote(id)}, so it holds nobody back. Attach it to a virtual key, a team or a customer.`;
      yield warning("no_effect", item, message);
    }
  }
}

/** Budgets and rate limits. */
export function* limits(config: Field): Faults {
  yield* unattached(config);
  for (const budget of governed(config, "budgets")) yield* limit(budget, "", config);
  for (const rateLimit of governed(config, "rate_limits"))
    for (const prefix of ["token_", "request_"]) yield* limit(rateLimit, prefix, config);
}
