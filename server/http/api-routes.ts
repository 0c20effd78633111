import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import FindMyWay from "find-my-way";
import type { Endpoint } from "@/lib/contracts/endpoint";
import { ENDPOINTS } from "@/lib/contracts/endpoints";
import type { Handler } from "@/lib/server/http/route";
import { sendWhole, WholeResponse } from "@/lib/server/http/whole-response";
import { whileCallerWaits } from "@/lib/server/platform/db/cancellation";
import { describeFault, log } from "@/lib/server/platform/log";

type RouteFile = Partial<Record<Endpoint["method"], Handler>>;
export type Match = { endpoint: Endpoint; params: Partial<Record<string, string>> };

// A parameter may be as long as an address, because its route refuses a bad one with a better message than a 404.
const router = FindMyWay({ ignoreTrailingSlash: true, maxParamLength: Infinity });
for (const endpoint of Object.values(ENDPOINTS))
  router.on(endpoint.method, endpoint.path.replace(/\{(\w+)\}/g, ":$1"), () => undefined, endpoint);

/** The contract that a request is for. */
export function matchRoute({ method, url = "" }: IncomingMessage): Match | undefined {
  const found = router.find(method as FindMyWay.HTTPMethod, url);
  return found ? { endpoint: found.store as Endpoint, params: { ...found.params } } : undefined;
}

const files = new Map<string, Promise<RouteFile>>();

/** The build bundles every file that this import can name. */
function routeFile({ path }: Endpoint): Promise<RouteFile> {
  const folder = path.slice(1).replaceAll("{", "[").replaceAll("}", "]");
  const file = files.get(folder) ?? (import(`../../app/${folder}/route.ts`) as Promise<RouteFile>);
  files.set(folder, file);
  return file;
}

async function send(answer: Response, response: ServerResponse, left: AbortSignal): Promise<void> {
  if (answer instanceof WholeResponse) return sendWhole(answer, response);
  const { status, headers, body } = answer;
  response.writeHead(status, Object.fromEntries(headers));
  const reader = body?.getReader();
  const cancel = (): void => void reader?.cancel().catch(() => undefined);
  if (left.aborted) return cancel();
  left.addEventListener("abort", cancel);
  for (let piece = await reader?.read(); piece && !piece.done; piece = await reader?.read())
    if (!response.write(piece.value)) await once(response, "drain", { signal: left });
  response.end();
}

/** Searches and previews come as POSTs too. Deliveries are left out, because the gateways of an app share their reads. */
function endsWithCaller({ method, permission }: Endpoint): boolean {
  return method === "GET" ? permission !== "config.deliver" : ["logs.list_api", "config.preview"].includes(permission);
}

/**
 * Calls the very handler in `app` that Next would, and that it does call under hot reload. The figures page has what going
 * round Next's router is worth.
 */
export async function serveRoute(
  { endpoint, params }: Match,
  incoming: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const left = new AbortController();
  response.once("close", () => response.writableFinished || left.abort());
  const chunks = endpoint.method === "GET" ? undefined : incoming.iterator({ destroyOnReturn: false });
  try {
    const init = {
      method: endpoint.method,
      headers: incoming.headers,
      body: chunks,
      duplex: "half",
      signal: left.signal,
    };
    const request = new Request(`http://gatebook${incoming.url}`, init as RequestInit);
    const handler = (await routeFile(endpoint))[endpoint.method];
    if (!handler) throw new Error("A contract has no handler");
    const answer = async (): Promise<void> =>
      send(await handler(request, { params: Promise.resolve(params) }), response, left.signal);
    await (endsWithCaller(endpoint) ? whileCallerWaits(left.signal, answer) : answer());
    // A sender whose body was refused half-way still has to finish before it hears the answer.
    await chunks?.return?.();
    incoming.resume();
  } catch (error) {
    if (!left.signal.aborted) log.error({ route: endpoint.path, fault: describeFault(error) }, "An answer broke off");
    response.destroy();
  }
}
