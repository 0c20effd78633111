import { textAt } from "@/lib/domain/document/tree";
import { hostAt } from "./addresses";
import { replaced } from "./judges";
import { only, type Judge } from "./rules";

/** Variables that decide what code a process loads, or where it fetches its packages. */
export const LOADER_VARIABLES = `NODE_OPTIONS NODE_PATH PYTHONPATH PYTHONHOME PYTHONSTARTUP PYTHONUSERBASE LD_PRELOAD
  LD_LIBRARY_PATH LD_AUDIT DYLD_INSERT_LIBRARIES PATH BASH_ENV PERL5OPT PERL5LIB RUBYOPT RUBYLIB JAVA_TOOL_OPTIONS
  JDK_JAVA_OPTIONS _JAVA_OPTIONS CLASSPATH DOTNET_STARTUP_HOOKS GIT_SSH_COMMAND NPM_CONFIG_REGISTRY npm_config_registry
  PIP_INDEX_URL PIP_EXTRA_INDEX_URL UV_INDEX UV_INDEX_URL UV_DEFAULT_INDEX UV_EXTRA_INDEX_URL`.split(/\s+/);

const MEMORY_FLAG = /^(?:--max[-_]old[-_]space[-_]size=\d+|-Xm[sx]\d+\w?)$/;

export const loadsCode: Judge = only(({ after }) => !MEMORY_FLAG.test(textAt(after) ?? ""), replaced);

/** For the address of a proxy, which stands between the gateway and every host that it calls. */
export const proxied: Judge = ({ before, after }) =>
  hostAt(after) && hostAt(after) !== hostAt(before) && `would pass through another proxy: ${hostAt(after)}`;
