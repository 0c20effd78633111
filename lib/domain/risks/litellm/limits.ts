import { textAt } from "@/lib/domain/document/tree";
import {
  added,
  changed,
  granted,
  moves,
  raised,
  raisedOrZeroed,
  removed,
  switchedOff,
  switchedOn,
} from "@/lib/domain/risks/judges";
import { fieldAt } from "@/lib/domain/risks/lookups";
import { lengthened, shortened } from "@/lib/domain/risks/periods";
import { limit, only, under, type Judge, type Pair, type RiskRule } from "@/lib/domain/risks/rules";
import { callbacksLost } from "./protections";

/** The proxy, a deployment and a tag take a budget of 0 for none. With that budget, a key, user or team can spend nothing. */
const NONE_AT_ZERO = ["litellm_settings", "litellm_params"];
const budgetRaised: Judge = (pair) =>
  NONE_AT_ZERO.includes(pair.parent?.location.name ?? "") || pair.parent?.parent?.location.name === "tag_budget_config"
    ? raisedOrZeroed(pair)
    : raised(pair);

const keepsBudget = ({ parent }: Pair): boolean =>
  [parent?.before, parent?.after].every((holder) => fieldAt(holder, "max_budget") ?? fieldAt(holder, "budget_limit"));

const countsLess: Judge = ({ before, after }) => {
  const [old = "total", next = "total"] = [textAt(before), textAt(after)];
  return next !== "total" && next !== old && `would count only ${next} tokens`;
};

const LIMIT = "The limit {field} of {owner}";
const SETTING = "The setting {field}";

export const LIMIT_RULES: RiskRule[] = [
  limit("max_budget", LIMIT, budgetRaised),
  limit("budget_limit litellm_params.max_parallel_requests default_max_parallel_requests", LIMIT, raisedOrZeroed),
  limit(
    `rpm tpm itpm otpm rpm_limit tpm_limit default_api_key_rpm_limit default_api_key_tpm_limit max_user_budget max_end_user_budget
    max_internal_user_budget default_max_internal_user_budget max_budget_in_team team_member_budget
    global_max_parallel_requests max_concurrent_requests max_in_flight_requests_per_worker max_queued_requests_per_worker
    max_request_size_mb max_response_size_mb max_file_size_mb max_batch_file_records max_batch_file_size_mb
    max_batch_file_uploads_per_day max_file_downloads_per_minute responses_websocket_session_limit_seconds
    model_rpm_limit.* model_tpm_limit.*`,
    LIMIT,
    raised,
  ),
  limit(
    "max_parallel_requests",
    LIMIT,
    only(({ parent }) => parent?.location.name !== "litellm_params", raised),
  ),
  limit("max_ui_session_budget", LIMIT, moves("rise", 0.25)),
  limit("max_end_user_budget_id", LIMIT, changed, removed),
  limit("budget_duration time_period internal_user_budget_duration", "The budget of {owner}", shortened),
  // The router enforces a budget only if it has a period. A key's budget without one is for its whole life.
  limit(
    "litellm_params.budget_duration time_period",
    "The period, and so the budget, of {owner}",
    only(keepsBudget, removed),
  ),
  ...under(
    "default_key_generate_params upperbound_key_generate_params default_internal_user_params default_team_params",
    limit("duration", "The life of a key in {owner}", lengthened),
  ),
  limit(
    "default_key_generate_params.budget_duration default_internal_user_params.budget_duration default_team_params.budget_duration",
    "A period after which the budget of {owner} starts anew",
    only(keepsBudget, added),
  ),
  limit("token_rate_limit_type", "Rate limits", countsLess),
  limit("litellm_settings.callbacks", "The list {field}", callbacksLost(/^dynamic_rate_limiter/)),
  limit(
    "optional_pre_call_checks",
    "The list {field}",
    callbacksLost(/^(?:router_budget_limiting|enforce_model_rate_limits)$/),
  ),
  limit(
    `enable_pre_call_checks fail_closed_budget_enforcement fail_closed_rate_limit_enforcement enforce_fallback_budget
    enforce_rpm_tpm_on_model_add apply_user_budget_to_team_keys block_requests_for_models_without_pricing`,
    "The check {field}",
    switchedOff(),
  ),
  limit(
    "disable_spend_updates disable_budget_reservation disable_batch_input_file_rate_limiting disable_end_user_cost_tracking budget_rollover",
    SETTING,
    switchedOn(),
  ),
  limit(
    "skip_batch_input_file_rate_limiting_for_models skip_batch_input_file_rate_limiting_for_providers",
    "The list {field}",
    granted(),
  ),
  limit("budget_exceeded_throttle_percentage", SETTING, moves("rise", 0)),
];
