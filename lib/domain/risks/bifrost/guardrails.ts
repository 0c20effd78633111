import { textAt } from "@/lib/domain/document/tree";
import {
  changed,
  extended,
  milder,
  moved,
  moves,
  narrowed,
  narrowedBy,
  oneSided,
  removed,
  restricted,
  switchedOff,
  switchedOn,
} from "@/lib/domain/risks/judges";
import { fieldAt } from "@/lib/domain/risks/lookups";
import {
  doubtful,
  guardrail,
  harmless,
  only,
  under,
  watched,
  type Judge,
  type Pair,
  type RiskRule,
  type Side,
} from "@/lib/domain/risks/rules";
import { isOn } from "./reading";

/** A guardrail that was off has nothing to lose. */
function wasOn(pair: Pair | undefined): boolean {
  const isGuardrail = pair?.location.parent?.name?.startsWith("guardrail_") && pair.location.index !== undefined;
  return pair !== undefined && (isGuardrail ? isOn(pair.before) : wasOn(pair.parent));
}

const whileOn = (at: string, subject: string, ...judges: Judge[]): RiskRule =>
  guardrail(at, subject, only(wasOn, ...judges));

/** The detectors of personal data only report by default. Patterns and the search for secrets block. */
const defaultAction = ({ parent }: Pair, side: Side): string =>
  ["presidio", "azure-pii"].includes(textAt(fieldAt(parent?.parent?.[side], "provider_name")) ?? "")
    ? "detect_only"
    : "block";

const GUARDRAIL = "The guardrail {owner}";
const LIST = "The {field} of {owner}";
const CHECK = "The check {field} of {owner}";

export const GUARDRAIL_RULES: RiskRule[] = [
  watched("guardrails_config"),
  ...under(
    "guardrail_rules guardrail_providers",
    whileOn("guardrail_rules[*] guardrail_providers[*]", GUARDRAIL, removed),
    whileOn("guardrail_rules[*].enabled guardrail_providers[*].enabled", GUARDRAIL, switchedOff(true)),
    whileOn("apply_to", GUARDRAIL, oneSided),
    whileOn(
      "cel_expression",
      "The condition of the guardrail {owner}",
      ({ after }) => !["true", ""].includes(textAt(after)?.trim() ?? "") && "would be changed",
    ),
    whileOn("provider_config_ids", "The providers of the guardrail {owner}", narrowed),
    whileOn(
      "provider_name guardrail_arn guardrail_id guardrail_version template_id policy_id project_id language",
      "What checks for the guardrail {owner}",
      changed,
    ),
    whileOn("endpoint base_url analyzer_url", "The host that checks for the guardrail {owner}", moved),
    whileOn("sampling_rate", "The percentage of requests that {owner} checks", moves("fall", 100)),
    whileOn("config.patterns", "The patterns of {owner}", narrowedBy("pattern")),
    whileOn(
      "patterns[*].flags",
      "The flags of a pattern of {owner}",
      ({ before, after }) =>
        [...(textAt(before) ?? "")].some((flag) => "ims".includes(flag) && !textAt(after)?.includes(flag)) &&
        "would match less",
    ),
    whileOn("config.entities pii_categories", LIST, narrowed, restricted),
    whileOn("blocklist_names evaluators config.rules", LIST, narrowed),
    whileOn("ignored_secret_keywords", "What {owner} ignores", extended),
    whileOn("action", "The action of {owner}", milder(["detect_only", "redact", "block"], defaultAction)),
    // Block is the only mode that the docs name.
    whileOn("config.mode", GUARDRAIL, milder(["", "block"], "")),
    whileOn(
      "redaction_mode",
      "The redaction of {owner}",
      milder(["logs_only", "runtime_reversible", "runtime"], "runtime"),
    ),
    whileOn("score_threshold violation_threshold", LIST, moves("rise", 0.5)),
    whileOn("analyze_severity_threshold", LIST, milder(["high", "medium", "low"], "medium")),
    whileOn("analyze_enabled", CHECK, switchedOff(true)),
    whileOn(
      "jailbreak_shield_enabled indirect_attack_shield_enabled copyright_enabled text_blocklist_enabled",
      CHECK,
      switchedOff(),
    ),
    doubtful("reasoning_mode"),
    harmless(`id name policy_name timeout entity_type redaction_strategy api_key access_key secret_key session_token role_arn
      external_id session_name auth_type client_id client_secret tenant_id service_account_json region location`),
  ),
  guardrail(
    "disable_content_logging",
    "The protection {field}",
    only(({ parent }) => parent?.after ?? parent?.location.name === "client", switchedOff()),
  ),
  guardrail(
    `allow_per_request_content_storage_override allow_per_request_raw_override retain_content_in_object_storage audit_logs.disabled`,
    "The setting {field} of {owner}",
    switchedOn(),
  ),
  guardrail("audit_logs.hmac_key", "The key that signs the audit logs", removed),
];
