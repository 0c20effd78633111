import { remembered } from "@/lib/domain/collections";
import { textAt, type Node } from "@/lib/domain/document/tree";
import { OWNER_FIELDS } from "@/lib/domain/findings/bifrost/vocabulary";
import { added, changed, moves, narrowed, raised, removed, switchedOn } from "@/lib/domain/risks/judges";
import { fieldAt, fieldsByName, listItems } from "@/lib/domain/risks/lookups";
import { shortened } from "@/lib/domain/risks/periods";
import {
  hadParent,
  limit,
  only,
  rootPair,
  type Judge,
  type Pair,
  type RiskRule,
  type Side,
} from "@/lib/domain/risks/rules";

const MAXIMUM_FIELDS = ["max_limit", "request_max_limit", "token_max_limit"];

/** Bifrost ties limits to their holders by id. This finds a mapping by an id field and its value: "budget_id small". */
const mappingsById = remembered((root: Node) => {
  const found = new Map<string, Node>();
  (function visit(node: Node): void {
    for (const [name, value] of fieldsByName(node)) {
      if (/(?:^|_)id$/.test(name)) found.set(`${name} ${textAt(value)}`, node);
      visit(value);
    }
    listItems(node).forEach(visit);
  })(root);
  return found;
});

function find(pair: Pair, side: Side, field: string, id: string | undefined): Node | undefined {
  const root = rootPair(pair)[side];
  return root && id !== undefined ? mappingsById(root).get(`${field} ${id}`) : undefined;
}

/** A limit that leaves with its holder has not been lifted. One that its holder lets go of is reported there. */
function isStillHeld(pair: Pair): boolean {
  const owner = OWNER_FIELDS.map((field) => textAt(pair.before, field)).find(Boolean);
  if (owner) return Boolean(find(pair, "after", "id", owner) ?? !find(pair, "before", "id", owner));
  const isNamed = (side: Side): boolean =>
    ["budget_id", "rate_limit_id"].some((field) => find(pair, side, field, textAt(pair.before, "id")));
  return isNamed("after") || !isNamed("before");
}

/** For a field that names a limit, and now names another. */
const swappedForMore: Judge = (pair) => {
  const [old, next] = (["before", "after"] as const).map((side) => find(pair, side, "id", textAt(pair[side])));
  const isMore = MAXIMUM_FIELDS.some((field) =>
    raised({ ...pair, before: fieldsByName(old).get(field), after: fieldsByName(next).get(field) }),
  );
  return isMore && `would go from ${textAt(pair.before)} to ${textAt(pair.after)}, which allows more`;
};

const budgetOwners = remembered(
  (root: Node) =>
    new Set(
      listItems(fieldAt(root, "governance", "budgets")).flatMap((budget) =>
        OWNER_FIELDS.map((field) => textAt(budget, field)),
      ),
    ),
);

const LIMITING_FIELDS = ["budget_id", "budget_ids", "budget", "budgets", "rate_limit_id", "rate_limit", "customer_id"];

function hasLimit(pair: Pair, holder: Node | undefined): boolean {
  const [root, id] = [rootPair(pair).before, textAt(fieldAt(holder, "id"))];
  return LIMITING_FIELDS.some((field) => fieldAt(holder, field)) || Boolean(root && id && budgetOwners(root).has(id));
}

/** A team that the file does not define may have limits in Bifrost's database. */
function namedALimitedOwner(pair: Pair): boolean {
  const owner = find(pair, "before", "id", textAt(pair.before));
  return !owner || hasLimit(pair, owner);
}

const OF_OWNER = "The {field} of {owner}";

export const LIMIT_RULES: RiskRule[] = [
  limit("budgets[*] rate_limits[*]", "The limit {owner}", only(isStillHeld, removed)),
  limit("budget_id rate_limit_id", OF_OWNER, removed, swappedForMore),
  limit("budget_ids", OF_OWNER, narrowed),
  limit(
    OWNER_FIELDS.map((field) => `budgets[*].${field}`).join(" "),
    OF_OWNER,
    only(({ parent }) => parent && isStillHeld(parent), changed, removed),
  ),
  limit(
    "virtual_keys[*].team_id virtual_keys[*].customer_id teams[*].customer_id",
    "The {field} of {owner}, which brings limits with it,",
    only(namedALimitedOwner, changed, removed),
  ),
  limit(
    "model_configs[*] governance.providers[*]",
    "The limits of {owner}",
    only((pair) => hasLimit(pair, pair.before), removed),
  ),
  limit(
    "model_configs[*].model_name model_configs[*].provider model_configs[*].scope model_configs[*].scope_id",
    "The {field} that the limits of {owner} are for",
    changed,
    only(hadParent, added),
  ),
  limit(MAXIMUM_FIELDS.join(" "), OF_OWNER, raised),
  limit("override_amount override_cycles_remaining override_cycles_total", OF_OWNER, moves("rise", 0)),
  limit("current_usage token_current_usage request_current_usage", OF_OWNER, moves("fall", 0)),
  limit("reset_duration token_reset_duration request_reset_duration", "The limit {owner}", shortened),
  limit("max_request_body_size_mb max_connections_per_user", "The limit {field}", moves("rise", 100)),
  limit("max_payload_bytes", "The limit {field}", moves("rise", 524_288_000)),
  limit("mcp_agent_depth max_agent_depth", "The limit {field}", moves("rise", 10)),
  limit("mcp_allow_free_calls_when_budget_exhausted ignore_provider_cost", "The setting {field}", switchedOn()),
];
