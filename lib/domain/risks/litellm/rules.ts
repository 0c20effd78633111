import { textAt } from "@/lib/domain/document/tree";
import { milder, switchedOff } from "@/lib/domain/risks/judges";
import { proxied } from "@/lib/domain/risks/processes";
import { keepsParent, only, rule, transport, under, type RiskRule } from "@/lib/domain/risks/rules";
import { ACCESS_RULES } from "./access";
import { CODE_RULES } from "./code";
import { ENDPOINT_RULES } from "./endpoints";
import { GUARDRAIL_RULES } from "./guardrails";
import { LIMIT_RULES } from "./limits";
import { OPERATION_RULES } from "./operations";
import { POLICY_RULES } from "./policies";
import { PROTECTION_RULES } from "./protections";
import { SIGN_IN_RULES } from "./sign-in";

const SETTINGS = "model_list litellm_settings general_settings router_settings";

const NETWORK_RULES: RiskRule[] = [
  transport("ssl_verify SSL_VERIFY", "The check of providers' certificates", switchedOff(true)),
  transport(
    "verify_ssl s3_verify ssl_check_hostname NODE_TLS_REJECT_UNAUTHORIZED",
    "The check of certificates {field}",
    switchedOff(true),
  ),
  transport(
    "ssl_cert_reqs",
    "The check of the cache's certificate",
    milder(["none", "optional", "required"], "required"),
  ),
  transport("s3_use_ssl SMTP_TLS", "Encryption by {field}", switchedOff(true)),
  transport("cache_params.ssl valkey_ssl REDIS_SSL", "Encryption by {field}", only(keepsParent, switchedOff())),
  transport(
    "ssl_security_level SSL_SECURITY_LEVEL",
    "The ciphers that are accepted",
    ({ after }) => /SECLEVEL=[01]/.test(textAt(after) ?? "") && "would include weak ones",
  ),
  rule(
    "secret_redirected",
    "HTTP_PROXY HTTPS_PROXY ALL_PROXY http_proxy https_proxy all_proxy",
    "Requests and their keys",
    proxied,
  ),
];

/** Other top-level fields only hold YAML anchors, which are judged where they are used. */
export const LITELLM_RULES: RiskRule[] = [
  ...GUARDRAIL_RULES,
  ...POLICY_RULES,
  ...SIGN_IN_RULES,
  ...ENDPOINT_RULES,
  ...CODE_RULES,
  ...OPERATION_RULES,
  ...under(SETTINGS, ...ACCESS_RULES, ...PROTECTION_RULES),
  ...under(`${SETTINGS} mcp_servers`, ...LIMIT_RULES),
  ...under(`${SETTINGS} guardrails credential_list mcp_servers environment_variables`, ...NETWORK_RULES),
];
