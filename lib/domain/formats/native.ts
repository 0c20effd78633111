import { parseRange, type AddressRange } from "@/lib/domain/access/addresses";
import { patterns } from "@/lib/domain/document/path-patterns";
import { switchAt, textAt, type Node } from "@/lib/domain/document/tree";
import {
  changed,
  membersOf,
  milder,
  only,
  raised,
  rule,
  switchedOff,
  widened,
  type Pair,
} from "@/lib/domain/risks/rules";
import { identifyBy, type Format } from "./format";
import { nativeSchema } from "./native-schema";
import { DATA_ACTIONS } from "./native-vocabulary";

const isOn = (guardrail: Node | undefined): boolean =>
  guardrail !== undefined && switchAt(guardrail, "enabled") !== false;
const staysOn = ({ parent }: Pair): boolean => isOn(parent?.before) && isOn(parent?.after);
const staysEnabled = ({ parent }: Pair): boolean =>
  Boolean(switchAt(parent?.before, "enabled") && switchAt(parent?.after, "enabled"));

function defaultAction(pair: Pair, side: "before" | "after"): string {
  return pair.parent
    ? defaultAction(pair.parent, side)
    : (textAt(pair[side], "security_guardrails", "default_action") ?? "monitor");
}

function scopeNarrowed({ before, after }: Pair): string | false {
  const [old = "both", next = "both"] = [textAt(before), textAt(after)];
  return next !== "both" && next !== old && `would check only the ${next}`;
}

/** A range that lies within one that was allowed admits nobody new. */
function admitsMore({ before, after }: Pair): boolean {
  const allowed = membersOf(before).flatMap((text) => [parseRange(text)].filter((range) => range !== undefined));
  const isCovered = (range: AddressRange | undefined): boolean =>
    allowed.some((old) => range?.[0].kind() === old[0].kind() && range[1] >= old[1] && range[0].match(old));
  return membersOf(after).length === 0 || !membersOf(after).map(parseRange).every(isCovered);
}

const GUARDRAILS = ["categories.*", "custom_categories[*]"];
const within = (field: string): string => GUARDRAILS.map((guardrail) => `${guardrail}.${field}`).join(" ");
const goesOff = ({ before, after }: Pair): string | false =>
  isOn(before) && !isOn(after) && (after ? "would be switched off" : "would be removed");

export const native: Format = {
  syntax: "yaml-or-json",
  schema: nativeSchema,
  isCanonical: true,
  telltales: [
    "description",
    "tags",
    "providers",
    "routing",
    "security_guardrails",
    "custom_categories",
    "limits",
    "api_key_settings",
    "jwt_auth",
    "prompt_store",
  ],
  secrets: { places: [], freelyNamed: [], references: [] },
  identify: identifyBy("label", "name", "definition", "id"),
  likeness: (item) => {
    const provider = textAt(item, "provider");
    return provider && `${provider} ${textAt(item, "model") ?? ""}`;
  },
  unorderedLists: patterns("tags", "api_key_settings.*", "jwt_auth.*"),
  risks: [
    rule("guardrail_weakened", "categories.*", "The {field} guardrail", goesOff),
    rule("guardrail_weakened", "custom_categories[*]", "The {owner} guardrail", goesOff),
    rule(
      "guardrail_weakened",
      within("action"),
      "The {owner} guardrail",
      only(staysOn, milder(DATA_ACTIONS, defaultAction)),
    ),
    rule("guardrail_weakened", within("scope"), "The {owner} guardrail", only(staysOn, scopeNarrowed)),
    rule("guardrail_weakened", "default_action", "The guardrails' default action", milder(DATA_ACTIONS, "monitor")),
    rule("limit_raised", "requests_per_minute max_tokens_per_request timeout_seconds", "The limit {field}", raised),
    rule("auth_weakened", "allowed_ips", "The list of allowed addresses", only(admitsMore, widened)),
    rule("auth_weakened", "allowed_email_domains", "The list of allowed email domains", widened),
    rule("auth_weakened", "require_identity", "The need for a caller's identity", switchedOff()),
    rule("auth_weakened", "jwt_auth.enabled", "JWT authentication", switchedOff()),
    rule("auth_weakened", "jwt_auth.issuers jwt_auth.client_ids", "The JWT list {field}", only(staysEnabled, widened)),
    rule(
      "auth_weakened",
      "jwt_auth.jwks_url jwt_auth.public_key_pem",
      "The source of the keys that JWTs are trusted by",
      only(staysEnabled, changed),
    ),
  ],
  destination: ({ node, parent }) =>
    parent?.name === "providers" && !textAt(node, "base_url") ? textAt(node, "type") : undefined,
};
