import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteName, type Faults } from "@/lib/domain/findings/finding";
import { closestAmong, didYouMean } from "@/lib/domain/findings/spelling";
import { isUnknowable, knownText, REFUSED } from "./reading";

const DEFAULT_PORTS = { llm: "4000", mcp: "3000" };
const NEEDED_BY_PROTOCOL = new Map([
  ["HTTP", ["routes"]],
  ["HTTPS", ["routes", "tls"]],
  ["TLS", ["tcpRoutes"]],
  ["TCP", ["tcpRoutes"]],
]);

/** A section names its gateways in a list, or one as text. */
function listGatewayNames(section: Field | undefined): Field[] {
  const names = section?.get("gateways");
  return names?.type === "string" ? [names] : (names?.items ?? []);
}

export function* checkPorts(config: Field): Faults {
  const gateways = config.get("gateways")?.fields ?? [];
  const uses = [...config.list("binds"), ...gateways].map((at) => ({ at, port: knownText(at.get("port")) }));
  for (const [name, usual] of Object.entries(DEFAULT_PORTS)) {
    const [at, port] = [config.get(name), config.get(name, "port")];
    if (at?.type !== "map") continue;
    if (listGatewayNames(at).length === 0)
      uses.push({ at, port: port ? knownText(port) : config.get("gateways", "default") ? undefined : usual });
    else if (port) yield error("no_effect", port, `\`port\` stands beside \`gateways\`, ${REFUSED}. Keep one of them.`);
  }
  const taken = new Set<string>();
  for (const { at, port } of uses) {
    if (port === undefined || port === "0") continue;
    if (taken.has(port))
      yield error("duplicate_name", at.get("port") ?? at, `Port ${quote(port)} is used twice, ${REFUSED}. Change one.`);
    taken.add(port);
  }
  for (const at of [...config.list("binds"), ...gateways])
    if (at.type === "map" && !at.get("port") && !at.get("mode"))
      yield error("missing_field", at, `\`port\` is missing here, ${REFUSED}. Add it.`);
}

export function* checkListeners(config: Field): Faults {
  for (const listener of config.list("binds").flatMap((bind) => bind.list("listeners"))) {
    if (listener.type !== "map") continue;
    const protocol = listener.get("protocol")?.text ?? "HTTP";
    const missing = NEEDED_BY_PROTOCOL.get(protocol)?.find((name) => !listener.get(name));
    if (missing)
      yield error("missing_field", listener, `This ${protocol} listener has no ${quote(missing)}, ${REFUSED}. Add it.`);
    else if (listener.get("routes") && listener.get("tcpRoutes"))
      yield error("no_effect", listener, `This listener has \`routes\` and \`tcpRoutes\`, ${REFUSED}. Keep one.`);
  }
}

export function* checkGatewayNames(config: Field): Faults {
  const section = config.get("gateways");
  const names = new Set(section?.fields.map(({ name = "" }) => name));
  if ((section && isUnknowable(section)) || [...names].some((name) => name.includes("$"))) return;
  // In hybrid storage the gateway's database may hold more of them.
  if (config.get("config", "storage", "mode")?.text === "hybrid") return;
  const suggest = closestAmong(names);
  const routes = [...config.list("routes"), ...config.list("tcpRoutes")];
  for (const at of [...routes, config.get("llm"), config.get("mcp"), config.get("ui")].flatMap(listGatewayNames)) {
    const text = knownText(at);
    // After a slash comes one of the gateway's listeners.
    const name = text?.split("/", 1)[0];
    if (name === undefined || names.has(name) || names.has(text ?? "")) continue;
    const advice = didYouMean(suggest(name), "Add it under `gateways`.");
    yield error("dangling_name", at, `No gateway is named ${quote(name)}, ${REFUSED}. ${advice}`);
  }
  for (const route of routes)
    if (route.type === "map" && listGatewayNames(route).length === 0 && !names.has("default"))
      yield error(
        "missing_field",
        route,
        `This item of ${quoteName(route.parent ?? route)} names no gateway and none is called \`default\`, ${REFUSED}. Add \`gateways\`.`,
      );
}
