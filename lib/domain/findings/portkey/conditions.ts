import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteChoices, warning, type Faults } from "@/lib/domain/findings/finding";
import { closest, closestAmong, didYouMean } from "@/lib/domain/findings/spelling";
import { pattern } from "./patterns";
import { mappingsIn, readMode, plain, read, targetsFrom } from "./reading";

const OPERATORS = ["$eq", "$ne", "$gt", "$gte", "$lt", "$lte", "$in", "$nin", "$regex"];
const SUBJECTS = ["metadata", "params", "url"];
const NEVER = "this condition will never match";

function* comparison(subject: Field): Faults {
  const name = subject.name ?? "";
  const [root = "", ...rest] = name.split(".");
  if (!SUBJECTS.includes(root) || rest.length === 0) {
    const meant = rest.length > 0 ? closest(root, SUBJECTS) : undefined;
    const advice = didYouMean(meant && [meant, ...rest].join("."), "Start it with `metadata.`, `params.` or `url.`.");
    yield warning("unknown_value", subject, `Portkey finds no value for ${quote(name)} in any request. ${advice}`);
  } else if (rest.length > 1)
    yield warning(
      "unknown_value",
      subject,
      `Portkey reads only the first two parts of ${quote(name)}, so it will compare another value. Use a key without dots.`,
    );
  if (subject.type === "list" && subject.items.length > 0)
    yield error(
      "wrong_type",
      subject,
      `Portkey cannot compare ${quote(name)} with a list, and will fail the request. Put the list under \`$in\`.`,
    );
  for (const test of subject.fields) {
    const operator = test.name ?? "";
    if (!OPERATORS.includes(operator)) {
      const meant = OPERATORS.find((one) => one === `$${operator}`) ?? closest(operator, OPERATORS);
      const message = `Portkey has no operator ${quote(operator)}, so it will fail each request that reaches this condition. ${didYouMean(meant, `Use ${quoteChoices(OPERATORS)}.`)}`;
      yield error("unknown_value", test, message);
    }
    if ((operator === "$in" || operator === "$nin") && test.type !== "list")
      yield error("wrong_type", test, `${quote(operator)} must be a list, or ${NEVER}.`);
    if (operator === "$regex") yield* pattern(test, NEVER);
  }
}

function* query(clauses: Field | undefined): Faults {
  for (const clause of clauses?.fields ?? []) {
    if (clause.name !== "$and" && clause.name !== "$or") yield* comparison(clause);
    else if (clause.type === "list") for (const inner of clause.items) yield* query(inner);
    else
      yield error(
        "wrong_type",
        clause,
        `${quote(clause.name)} must be a list of queries, or Portkey cannot judge this condition.`,
      );
  }
}

function* routes(group: Field, strategy: Field): Faults {
  const conditions = mappingsIn(strategy, "conditions");
  const choices = [...conditions.map((condition) => condition.get("then")), strategy.get("default")];
  const [chosen, names] = [new Set(choices.map((choice) => choice?.text)), new Set<string>()];
  const targets = mappingsIn(group, "targets");
  for (const at of targets.flatMap((target) => target.get("name") ?? [])) {
    const name = at.text ?? "";
    if (names.has(name))
      yield error(
        "duplicate_name",
        at,
        `Two targets have the name ${quote(name)}, and Portkey picks only the first. Give each its own.`,
      );
    names.add(name);
  }
  const suggest = closestAmong(names);
  const dangling = choices.flatMap((at) => (at && plain(at) && !names.has(at.text ?? "") ? at : []));
  for (const at of dangling) {
    const advice = didYouMean(suggest(at.text ?? ""), "Give a target that `name`.");
    yield error(
      "dangling_name",
      at,
      `No target is called ${quote(at.text ?? "")}, so Portkey will fail each request that is sent to it. ${advice}`,
    );
  }
  // A wrong name already accounts for the target that it was meant to pick.
  for (const target of dangling.length > 0 || conditions.length === 0 ? [] : targets) {
    const name = target.get("name")?.text;
    if (name === undefined || !chosen.has(name))
      yield warning(
        "no_effect",
        target,
        "No condition picks this target, so it will get no requests. Put its `name` in a `then`, or in `default`.",
      );
  }
}

export function* conditions(config: Field): Faults {
  for (const group of targetsFrom(config)) {
    const strategy = read(group, "strategy");
    if (!strategy || readMode(group) !== "conditional") continue;
    const queries = mappingsIn(strategy, "conditions").flatMap((condition) => condition.get("query") ?? []);
    if (!strategy.written("conditions"))
      yield error(
        "missing_field",
        strategy,
        "Portkey will fail every request to a `conditional` strategy that has no `conditions`. Add them.",
      );
    else if (!strategy.written("default") && queries.every((one) => one.fields.length > 0))
      yield warning(
        "missing_field",
        strategy,
        "Without `default`, Portkey will fail each request that meets no condition. Name a target for those.",
      );
    for (const one of queries) yield* query(one);
    yield* routes(group, strategy);
  }
}
