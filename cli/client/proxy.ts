import type { ProxyAgent, RequestInit as ProxiedInit } from "undici";
import { isInRange, parseRange } from "@/lib/domain/access/addresses";
import { OperatorError } from "@/lib/domain/operator-error";

type Environment = Record<string, string | undefined>;

/** `setting` is the variable that named it. The address may hold a password, so messages give only the setting. */
export type Proxy = { setting: string; url: string };

/** Lower case wins, as it does for curl. An empty variable counts as unset. */
function readVariable(env: Environment, name: string): { setting: string; value: string } {
  const setting = env[name]?.trim() ? name : name.toUpperCase();
  return { setting, value: env[setting]?.trim() ?? "" };
}

const withoutBrackets = (host: string): string => host.replace(/^\[(.*)\]$/, "$1");

/** An entry of NO_PROXY is `*`, an address, a range, or a name with its subdomains. A name or address may have a port. */
function isExempt(entry: string, { hostname, port, protocol }: URL): boolean {
  const [, name = entry, onlyPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (onlyPort && onlyPort !== (port || (protocol === "https:" ? "443" : "80"))) return false;
  const range = parseRange(withoutBrackets(name));
  if (range) return isInRange(withoutBrackets(hostname), range);
  return name === "*" || `.${hostname}`.endsWith(`.${name.replace(/^\*?\./, "")}`);
}

/** undici's EnvHttpProxyAgent for Node 20 knows neither ranges nor subdomains, and prints a warning at every command. */
export function chooseProxy(server: string, env: Environment = process.env): Proxy | undefined {
  const target = new URL(server);
  const { setting, value } = readVariable(env, target.protocol === "https:" ? "https_proxy" : "http_proxy");
  const noProxy = readVariable(env, "no_proxy").value.toLowerCase();
  const exemptions = noProxy.match(/[^\s,]+/g) ?? [];
  if (!value || exemptions.some((entry) => isExempt(entry, target))) return undefined;
  const url = value.includes("://") ? value : `http://${value}`;
  if (/^https?:/i.test(url) && URL.canParse(url)) return { setting, url };
  throw new OperatorError(`${setting} must look like http://proxy.example.com:3128.`);
}

/** Only calls to Gatebook get this. The global fetch stays direct, for the checks of a gateway on the same machine. */
export function fetchThrough({ url }: Proxy): typeof fetch {
  let agent: ProxyAgent | undefined;
  return async (address, init) => {
    const undici = await import("undici");
    // Proxies commonly allow a tunnel only to port 443, so plain HTTP is forwarded instead.
    agent ??= new undici.ProxyAgent({ uri: url, proxyTunnel: false });
    return (await undici.fetch(address as string, {
      ...(init as ProxiedInit),
      dispatcher: agent,
    })) as unknown as Response;
  };
}
