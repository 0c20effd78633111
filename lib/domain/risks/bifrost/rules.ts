import { switchAt, textAt, type Node } from "@/lib/domain/document/tree";
import { BUILT_IN_PLUGINS } from "@/lib/domain/findings/bifrost/vocabulary";
import { beyond, listMembers, milder, replaced, reworded, switchedOff, switchedOn } from "@/lib/domain/risks/judges";
import { fieldAt } from "@/lib/domain/risks/lookups";
import { LOADER_VARIABLES, proxied } from "@/lib/domain/risks/processes";
import {
  code,
  hadParent,
  keepsParent,
  only,
  rule,
  transport,
  type Judge,
  type Pair,
  type RiskRule,
} from "@/lib/domain/risks/rules";
import { ACCESS_RULES } from "./access";
import { GUARDRAIL_RULES } from "./guardrails";
import { LIMIT_RULES } from "./limits";
import { isOn } from "./reading";
import { VIRTUAL_KEY_RULES } from "./virtual-keys";

const SSL_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];

const loadsMore: Judge = ({ before, after }) =>
  beyond(
    "would now include",
    listMembers(after).filter((variable) => LOADER_VARIABLES.includes(variable.split("=", 1)[0] ?? "")),
    listMembers(before),
  );

const CODE_RULES: RiskRule[] = [
  code(
    "plugins[*]",
    "The plugin {owner}",
    ({ before, after, owner }) => !isOn(before) && isOn(after) && !BUILT_IN_PLUGINS.includes(owner) && "would now run",
  ),
  code(
    "plugins[*].path",
    "The code of the plugin {owner}",
    only(({ parent }) => isOn(parent?.after), replaced),
  ),
  code("stdio_config", "The MCP client {owner}", ({ before, after }) => !before && after && "would run a command"),
  code("stdio_config.command", "The command of the MCP client {owner}", replaced),
  code("stdio_config.args", "The arguments of the MCP client {owner}", only(keepsParent, reworded)),
  code("stdio_config.envs", "The variables that decide what the MCP client {owner} loads", loadsMore),
  code("is_code_mode_client", "Running a model's code for the MCP client {owner}", switchedOn()),
  code("password_command", "The command that fetches a store's password", ({ after }) => after && "would be a new one"),
];

const stays = (pair: Pair): boolean => hadParent(pair) && keepsParent(pair);

/** A proxy of the type none is not used, and one of the type environment is whichever the process was given. */
function findProxy(config: Node | undefined): Node | undefined {
  const type = fieldAt(config, "type");
  if (textAt(type) === "none" || switchAt(fieldAt(config, "enabled")) === false) return undefined;
  return textAt(type) === "environment" ? type : fieldAt(config, "url");
}

const NETWORK_RULES: RiskRule[] = [
  transport(
    "insecure_skip_verify skip_tls_verify",
    "The certificate of a provider's host",
    only(switchedOn(), () => "would not be checked"),
  ),
  transport(
    "config.insecure",
    "The collector's certificate",
    (pair) => stays(pair) && switchedOn(true)(pair) && "would not be checked",
  ),
  transport("use_tls grpc_config.secured", "Encryption by {field}", only(stays, switchedOff())),
  transport("config.scheme", "The vector store's scheme", milder(["http", "https"], "")),
  transport("ssl_mode", "The {field} of a store", milder(SSL_MODES, "")),
  rule("secret_redirected", "proxy_config", "Requests and their keys", (pair) =>
    proxied({ ...pair, before: findProxy(pair.before), after: findProxy(pair.after) }),
  ),
];

export const BIFROST_RULES: RiskRule[] = [
  ...GUARDRAIL_RULES,
  ...ACCESS_RULES,
  ...VIRTUAL_KEY_RULES,
  ...LIMIT_RULES,
  ...CODE_RULES,
  ...NETWORK_RULES,
];
