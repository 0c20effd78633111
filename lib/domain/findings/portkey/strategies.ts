import type { Field } from "@/lib/domain/document/field";
import { error, quote, warning, type Faults } from "@/lib/domain/findings/finding";
import { mappingsIn, readMode, read, targetsFrom } from "./reading";
import { MODES } from "./types";

/** Settings of a strategy, and the only mode that reads each. */
const READ_BY = { on_status_codes: "fallback", conditions: "conditional", default: "conditional" };

const readWeight = (target: Field): number => {
  const weight = target.get("weight");
  return weight?.type === "number" && !weight.isSealed ? Number(weight.text) : 1;
};

function* weights(list: Field, mode: string): Faults {
  const targets = mappingsIn(list);
  const weighted = targets.flatMap((target) => target.get("weight") ?? []);
  if (mode !== "loadbalance") {
    for (const weight of weighted)
      yield warning(
        "no_effect",
        weight,
        `Portkey reads \`weight\` only with the mode \`loadbalance\`, not ${quote(mode)}. Change the mode, or delete it.`,
      );
    return;
  }
  if (targets.length > 0 && targets.every((target) => readWeight(target) <= 0))
    yield error(
      "invalid_weight",
      list,
      "No target has a weight above 0, so Portkey will fail every request. Give one a positive weight.",
    );
  const isFractional = targets.some((target) => readWeight(target) > 0 && readWeight(target) < 1);
  for (const target of targets) {
    const weight = target.get("weight");
    if (weight && readWeight(target) < 0)
      yield error(
        "invalid_weight",
        weight,
        "Portkey never picks a target with a negative `weight`, and it skews the others' shares. Use 0 or more.",
      );
    if (!weight && isFractional)
      yield warning(
        "invalid_weight",
        target,
        "A target without `weight` counts as 1, so it will get more traffic than those with a fraction. Give it a weight.",
      );
  }
}

export function* strategies(config: Field): Faults {
  for (const group of targetsFrom(config)) {
    const strategy = read(group, "strategy");
    const list = read(group, "targets");
    const mode = readMode(group) ?? "";
    if (list && !group.written("strategy"))
      yield error(
        "missing_field",
        list,
        "Portkey uses no `targets` without a `strategy`. Add one, with the mode `fallback`, `loadbalance` or `conditional`.",
      );
    if (!strategy || !MODES.strategy.includes(mode)) continue;
    if (!list || (list.type === "list" && list.items.length === 0)) {
      // The hosted service takes the mode single beside a provider.
      const report = mode === "single" && !list ? warning : error;
      yield report(
        "missing_field",
        list ?? strategy,
        "Portkey will fail every request to a `strategy` that has no `targets`. Add them, or delete the strategy.",
      );
      continue;
    }
    yield* weights(list, mode);
    if (mode === "single" && list.items.length > 1)
      yield warning(
        "no_effect",
        list,
        "With the mode `single`, Portkey uses only the first target. Use `fallback` or `loadbalance`.",
      );
    for (const [name, reader] of Object.entries(READ_BY)) {
      const field = read(strategy, name);
      if (field && mode !== reader)
        yield warning(
          "no_effect",
          field,
          `Portkey reads ${quote(name)} only with the mode ${quote(reader)}, not ${quote(mode)}. Change the mode, or delete it.`,
        );
    }
  }
}
