import { parseRange } from "@/lib/domain/access/addresses";
import { identifyBy } from "@/lib/domain/document/format";
import { patterns } from "@/lib/domain/document/path-patterns";
import { child, switchAt, textAt, type Node } from "@/lib/domain/document/tree";
import { nativeOverview } from "@/lib/domain/overview/native";
import {
  beyond,
  listMembers,
  milder,
  oneSided,
  raised,
  removed,
  switchedOff,
  widened,
} from "@/lib/domain/risks/judges";
import { fieldsByName, listItems } from "@/lib/domain/risks/lookups";
import { access, guardrail, limit, only, rootPair, type Pair } from "@/lib/domain/risks/rules";
import { nativeRouting } from "@/lib/domain/routing/native";
import type { Format } from "./format";
import { nativeSchema } from "./native-schema";
import { DATA_ACTIONS } from "./native-vocabulary";

const isOn = (node: Node | undefined): boolean => node !== undefined && switchAt(node, "enabled") !== false;
const staysOn = ({ parent }: Pair): boolean => isOn(parent?.before) && isOn(parent?.after);
const staysEnabled = ({ parent }: Pair): boolean =>
  Boolean(switchAt(parent?.before, "enabled") && switchAt(parent?.after, "enabled"));

function defaultAction(pair: Pair, side: "before" | "after"): string {
  return textAt(rootPair(pair)[side], "security_guardrails", "default_action") ?? "monitor";
}

/** The default action matters only to a guardrail that has none of its own. */
function isInherited(pair: Pair): boolean {
  const builtIn = fieldsByName(child(pair.parent?.after, "categories")).values();
  const custom = listItems(child(rootPair(pair).after, "custom_categories"));
  return [...builtIn, ...custom].some((node) => isOn(node) && !textAt(node, "action"));
}

/** A range as its family and leading bits, so that one within another starts with the other's text. */
function toBits(text: string): string {
  const range = parseRange(text);
  if (!range) return text;
  const bytes = range[0].toByteArray().map((byte) => byte.toString(2).padStart(8, "0"));
  return range[0].kind() + bytes.join("").slice(0, range[1]);
}

/** A range that lies within one that was allowed admits nobody new. */
function admitsMore(pair: Pair): string | false | undefined {
  const allowed = new Set(listMembers(pair.before).map(toBits));
  const lengths = [...new Set([...allowed].map((bits) => bits.length))];
  const isCovered = (bits: string): boolean => lengths.some((length) => allowed.has(bits.slice(0, length)));
  const others = listMembers(pair.after).filter((text) => !isCovered(toBits(text)));
  return allowed.size > 0 && (removed(pair) || beyond("would also admit", others));
}

/** Rotating the shared secret trusts nobody new. Any other new source of keys does. */
const trustsAnother = ({ before, after, location }: Pair): string | false =>
  after !== undefined && !(before && location.name === "signing_key") && "would be changed";

const GUARDRAILS = ["categories.*", "custom_categories[*]"];
const within = (field: string): string => GUARDRAILS.map((path) => `${path}.${field}`).join(" ");
const guardrailDisabled = ({ before, after }: Pair): string | false =>
  isOn(before) && !isOn(after) && (after ? "would be switched off" : "would be removed");

export const native: Format = {
  syntax: "yaml-or-json",
  schema: nativeSchema,
  isCanonical: true,
  typicalFields: Object.keys(nativeSchema.shape),
  secrets: { places: [], freelyNamed: patterns("categories.secrets.*"), references: [] },
  identify: identifyBy("label", "name", "definition", "id"),
  likeness: (item) => {
    const provider = textAt(item, "provider");
    return provider && `${provider} ${textAt(item, "model") ?? ""}`;
  },
  unorderedLists: patterns("tags", "api_key_settings.*", "jwt_auth.*"),
  routing: nativeRouting,
  overview: nativeOverview,
  checks: [],
  risks: [
    guardrail("categories.*", "The {field} guardrail", guardrailDisabled),
    guardrail("custom_categories[*]", "The {owner} guardrail", guardrailDisabled),
    guardrail(within("action"), "The {owner} guardrail", only(staysOn, milder(DATA_ACTIONS, defaultAction))),
    guardrail(within("scope"), "The {owner} guardrail", only(staysOn, oneSided)),
    guardrail("default_action", "The guardrails' default action", only(isInherited, milder(DATA_ACTIONS, "monitor"))),
    limit("requests_per_minute max_tokens_per_request timeout_seconds", "The limit {field}", raised),
    access("allowed_ips", "The list of allowed addresses", admitsMore),
    access("allowed_email_domains", "The list of allowed email domains", widened),
    access("require_identity", "The need for a caller's identity", switchedOff()),
    access("jwt_auth.enabled", "JWT authentication", switchedOff()),
    access("jwt_auth.issuers jwt_auth.client_ids", "The JWT list {field}", only(staysEnabled, widened)),
    access(
      "jwt_auth.jwks_url jwt_auth.public_key_pem jwt_auth.signing_key",
      "The keys that JWTs are checked against",
      only(staysEnabled, trustsAnother),
    ),
  ],
  destination: ({ node, parent }) =>
    parent?.name === "providers" ? (child(node, "base_url") ?? textAt(node, "type")) : undefined,
};
