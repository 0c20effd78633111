import { trackRepeats } from "@/lib/domain/collections";
import type { Field } from "@/lib/domain/document/field";
import { error, quote, warning, type Fault, type Faults } from "@/lib/domain/findings/finding";
import { called, entries, governed, hasNoStore, lacks, plain, read } from "./reading";

/** Each list, with what one item is called and the fields that it cannot do without. */
const LISTS = [
  { list: "budgets", noun: "budget", required: ["id", "max_limit", "reset_duration"] },
  { list: "rate_limits", noun: "rate limit", required: ["id"] },
  { list: "customers", noun: "customer", required: ["id"] },
  { list: "teams", noun: "team", required: ["id"] },
  { list: "virtual_keys", noun: "virtual key", required: ["id"] },
  { list: "routing_rules", noun: "routing rule", required: ["id", "targets"] },
  { list: "model_configs", noun: "model limit", required: ["id", "model_name"] },
];

/** The store saves all of `governance` in one transaction, so one bad item takes the rest with it. */
export const NOT_SAVED = "Bifrost will refuse to save the `governance` section, and may not start";

function missing(item: Field, noun: string, name: string): Fault {
  if (name === "id")
    return warning("missing_field", item, `Bifrost finds a ${noun} by its \`id\`, and this one has none. Add it.`);
  if (name === "targets" && (read(item, "provider") ?? read(item, "model"))) {
    const message = `Only old releases of Bifrost read \`provider\` and \`model\` on a rule, so ${called(noun, item)} will route nothing. Move them into \`targets\`, with a \`weight\`.`;
    return warning("missing_field", item, message);
  }
  return error("missing_field", item, `Bifrost cannot apply ${called(noun, item)} without ${quote(name)}. Add it.`);
}

/** The store takes one virtual key with an empty name, but not a second. */
function* nameless(config: Field): Faults {
  const keys = governed(config, "virtual_keys").filter((key) => lacks(key, "name"));
  for (const key of hasNoStore(config) ? [] : keys.slice(1))
    yield error("missing_field", key, `Several virtual keys have no \`name\`, so ${NOT_SAVED}. Name each one.`);
}

function* identities(config: Field): Faults {
  for (const { list, noun, required } of LISTS) {
    const isRepeat = trackRepeats();
    for (const item of governed(config, list)) {
      for (const name of required.filter((one) => lacks(item, one))) yield missing(item, noun, name);
      for (const label of list === "virtual_keys" && !hasNoStore(config) ? ["id", "name"] : ["id"]) {
        const text = plain(item, label);
        if (text === undefined) continue;
        const message = `Two ${noun}s have the ${label} ${quote(text)}, so Bifrost cannot keep both. Give each its own.`;
        if (isRepeat(`${label} ${text}`)) yield error("duplicate_name", read(item, label) ?? item, message);
      }
    }
  }
}

export function* governance(config: Field): Faults {
  yield* identities(config);
  yield* nameless(config);
  for (const key of governed(config, "virtual_keys")) {
    const customer = read(key, "customer_id");
    if (customer && plain(customer) && plain(key, "team_id") && !hasNoStore(config)) {
      const message = `A virtual key cannot belong to both a team and a customer, so ${NOT_SAVED}. Keep \`team_id\`, and put \`customer_id\` on the team.`;
      yield error("misplaced_key", customer, message);
    }
    for (const grant of entries(key, "provider_configs").filter((one) => lacks(one, "provider")))
      yield error("missing_field", grant, "An item of `provider_configs` without `provider` allows nothing. Add it.");
  }
  for (const rule of governed(config, "routing_rules")) {
    if ((plain(rule, "scope") ?? "global") === "global" || !lacks(rule, "scope_id")) continue;
    const message = `Bifrost will never apply ${called("routing rule", rule)}, because its \`scope\` has no \`scope_id\`. Add it, or use the scope \`global\`.`;
    yield error("missing_field", rule, message);
  }
}
