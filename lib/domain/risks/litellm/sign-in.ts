import { switchAt, textAt } from "@/lib/domain/document/tree";
import {
  added,
  beyond,
  changed,
  granted,
  milder,
  moved,
  moves,
  removed,
  switchedOff,
  switchedOn,
  widened,
} from "@/lib/domain/risks/judges";
import { fieldAt } from "@/lib/domain/risks/lookups";
import {
  access,
  doubtful,
  guardrail,
  harmless,
  only,
  rootPair,
  under,
  watched,
  type Judge,
  type Pair,
  type RiskRule,
} from "@/lib/domain/risks/rules";
import { ROLES } from "./access";
import { variableAt, variableName } from "./variables";

const SETTING = "The JWT setting {field}";
const VARIABLE = "The variable {field}";
/** A variable that holds a credential is left out, as its rotation decides nothing. */
const SUGGESTS_SECURITY =
  /^(?!.*(?:KEY|SECRET|TOKEN|PASSWORD)$)(?:GENERIC_(?:USER|ROLE|CLIENT)|(?:.*_)?(?:JWT|AUTH|OAUTH2?|SSO|SCIM|SAML|OIDC|OPENID|RBAC|CORS|GUARDRAILS?|ADMIN))(?:_|$)/;

const commaSeparated = (text = ""): string[] => text.split(",").flatMap((part) => part.trim() || []);

/** For a variable that lists what is trusted. */
const trustsMore: Judge = ({ before, after }) =>
  before && beyond("would also admit", commaSeparated(textAt(after)), commaSeparated(textAt(before)));

const adminScopeChanged: Judge = ({ before, after }) => {
  const [old = "litellm_proxy_admin", next = "litellm_proxy_admin"] = [textAt(before), textAt(after)];
  return old !== next && `would go from ${old} to ${next}`;
};

const masterKeyUnset: Judge = (pair) => {
  const { before, after } = rootPair(pair);
  const key = fieldAt(after, "general_settings", "master_key");
  const name = key ? variableName(key) : "LITELLM_MASTER_KEY";
  return (
    name &&
    textAt(variableAt(before, name)) &&
    !textAt(variableAt(after, name)) &&
    `would no longer set ${name}, the master key`
  );
};

/** Checks of tokens that leave together with JWT sign-in itself have not been weakened. */
function takesTokens(pair: Pair): boolean {
  const [old, next] = [rootPair(pair).before, rootPair(pair).after].map((root) =>
    fieldAt(root, "general_settings", "enable_jwt_auth"),
  );
  const isOff = !next || switchAt(next) === false;
  return !(switchAt(old) && isOff);
}

/** JWT, OAuth2 and SSO, which LiteLLM steers partly by settings and partly by variables. */
export const SIGN_IN_RULES: RiskRule[] = [
  ...under(
    "litellm_jwtauth",
    access("admin_jwt_scope", "The scope that makes a caller an admin", adminScopeChanged),
    access(
      "admin_allowed_routes",
      SETTING,
      granted("management_routes", "spend_tracking_routes", "global_spend_tracking_routes", "info_routes"),
    ),
    access("team_allowed_routes", SETTING, granted("openai_routes", "info_routes", "mcp_routes")),
    access("public_allowed_routes", SETTING, granted("public_routes")),
    access("user_allowed_email_domain user_allowed_roles", SETTING, only(takesTokens, widened)),
    access("role_mappings scope_mappings jwt_litellm_role_map", SETTING, granted()),
    access("team_id_default", SETTING, added, changed),
    access("team_id_upsert user_id_upsert upsert_sso_user_to_team", SETTING, switchedOn()),
    access(
      "enforce_scope_based_access enforce_team_based_model_access sync_user_role_and_teams",
      SETTING,
      only(takesTokens, switchedOff()),
    ),
    access("custom_validate", SETTING, only(takesTokens, removed)),
    access(
      `user_id_jwt_field user_email_jwt_field user_roles_jwt_field roles_jwt_field object_id_jwt_field team_id_jwt_field
      team_ids_jwt_field team_alias_jwt_field org_id_jwt_field org_alias_jwt_field virtual_key_claim_field oidc_userinfo_endpoint`,
      SETTING,
      only(takesTokens, changed, removed),
    ),
    access("oidc_userinfo_cache_ttl virtual_key_mapping_cache_ttl", SETTING, moves("rise", 300)),
    doubtful("oidc_userinfo_enabled"),
    harmless("public_key_ttl end_user_id_jwt_field"),
  ),
  ...under(
    "environment_variables",
    access("environment_variables", "The file", masterKeyUnset),
    watched("environment_variables.*", SUGGESTS_SECURITY),
    access("JWT_AUDIENCE JWT_ISSUER", VARIABLE, only(takesTokens, changed, removed)),
    access("JWT_PUBLIC_KEY_URL", VARIABLE, trustsMore),
    access("ALLOWED_EMAIL_DOMAINS LITELLM_CORS_ORIGINS", VARIABLE, removed, trustsMore),
    access(
      `OAUTH_TOKEN_INFO_ENDPOINT OAUTH_USER_ID_FIELD_NAME OAUTH_USER_ROLE_FIELD_NAME OAUTH_USER_TEAM_ID_FIELD_NAME MICROSOFT_TENANT
      MICROSOFT_AUTHORIZATION_ENDPOINT MICROSOFT_TOKEN_ENDPOINT MICROSOFT_USERINFO_ENDPOINT GENERIC_AUTHORIZATION_ENDPOINT
      GENERIC_TOKEN_ENDPOINT GENERIC_USERINFO_ENDPOINT GENERIC_USER_ID_ATTRIBUTE GENERIC_USER_EMAIL_ATTRIBUTE`,
      VARIABLE,
      changed,
    ),
    access("GENERIC_CLIENT_ID GOOGLE_CLIENT_ID MICROSOFT_CLIENT_ID", "Signing in through {field}", removed),
    access(
      "PROXY_ADMIN_ID GENERIC_USER_ROLE_ATTRIBUTE GENERIC_ROLE_MAPPINGS_ROLES GENERIC_ROLE_MAPPINGS_GROUP_CLAIM",
      VARIABLE,
      added,
      changed,
    ),
    access("GENERIC_ROLE_MAPPINGS_DEFAULT_ROLE", VARIABLE, milder(ROLES, "internal_user_viewer")),
    access("DISABLE_ADMIN_UI GENERIC_CLIENT_USE_PKCE PKCE_STRICT_CACHE_MISS", VARIABLE, switchedOff()),
    access("UI_PASSWORD", "A password for the admin pages", added),
    guardrail("NOMA_MONITOR_MODE NOMA_ANONYMIZE_INPUT", VARIABLE, switchedOn()),
    guardrail("NOMA_BLOCK_FAILURES", VARIABLE, switchedOff(true)),
    guardrail("PILLAR_ON_FLAGGED_ACTION", VARIABLE, milder(["monitor", "mask", "block"], "monitor")),
    guardrail("PILLAR_FALLBACK_ON_ERROR", VARIABLE, milder(["allow", "block"], "allow")),
    guardrail("GRAYSWAN_VIOLATION_THRESHOLD", VARIABLE, moves("rise", 0.5)),
    guardrail("DEFAULT_SEMANTIC_GUARD_SIMILARITY_THRESHOLD", VARIABLE, moves("rise", 0.75)),
    guardrail("DYNAMOAI_POLICY_IDS ZSCALER_AI_GUARD_POLICY_ID", VARIABLE, changed, removed),
    guardrail("PRESIDIO_ANALYZER_API_BASE PRESIDIO_ANONYMIZER_API_BASE GENERIC_GUARDRAIL_API_BASE", VARIABLE, moved),
    harmless("GENERIC_USER_DISPLAY_NAME_ATTRIBUTE GENERIC_USER_FIRST_NAME_ATTRIBUTE GENERIC_USER_LAST_NAME_ATTRIBUTE"),
  ),
];
