import { randomUUID } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import next from "next";
import { clientAddress } from "@/lib/domain/access/addresses";
import { OperatorError } from "@/lib/domain/operator-error";
import {
  BASE_URL_HEADER,
  CLIENT_ADDRESS_HEADER,
  PAGE_PATH_HEADER,
  REQUEST_ID_HEADER,
} from "@/lib/server/http/internal-headers";
import type { Settings } from "@/lib/server/platform/settings";
import { PACKAGE_ROOT } from "@/server/package-root";
import { matchRoute, serveRoute } from "./api-routes";
import { setSecurityHeaders } from "./security-headers";
import type { Telemetry } from "./telemetry";

export type WebServer = { url: string; serve: () => Promise<void>; close: () => Promise<void> };

/** Inside the 30 seconds that Kubernetes allows by default. */
const DRAIN_MS = 25_000;
const IDLE_SWEEP_MS = 50;

/** Next's route handlers see neither the socket nor a trustworthy host, so both are passed on in headers. */
function annotate(request: http.IncomingMessage, { publicUrl, trustedProxies }: Settings, ownUrl: string): void {
  const { headers } = request;
  const requested = `http://${headers.host ?? ""}`;
  const base = new URL(publicUrl ?? (URL.canParse(requested) ? requested : ownUrl));
  headers[CLIENT_ADDRESS_HEADER] =
    clientAddress(request.socket.remoteAddress ?? "", String(headers["x-forwarded-for"] ?? ""), trustedProxies) ?? "";
  headers[BASE_URL_HEADER] = base.origin;
  headers[PAGE_PATH_HEADER] = request.url;
  // next-auth builds its own addresses from these two.
  headers["x-forwarded-host"] = base.host;
  headers["x-forwarded-proto"] = base.protocol.slice(0, -1);
}

function isDecodable(url = ""): boolean {
  try {
    decodeURIComponent(url.split("?", 1)[0] ?? "");
    return true;
  } catch {
    return false;
  }
}

/** Next would answer 500. */
function refuseAddress(response: http.ServerResponse, id: string): void {
  const error = { code: "invalid_request", message: "The address has a broken percent escape." };
  response.writeHead(400, { "content-type": "application/json" }).end(JSON.stringify({ error, request_id: id }));
}

async function bind(server: http.Server, { host, port }: Settings): Promise<number> {
  try {
    await once(server.listen(port, host), "listening");
    return (server.address() as AddressInfo).port;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "EADDRINUSE") throw new OperatorError(`Port ${port} is in use. Choose another with PORT.`);
    throw new OperatorError(`Cannot listen on ${host}, port ${port} (${code}). Check HOST and PORT.`);
  }
}

/** Takes the port at once, and answers 503 until `serve` is called. */
export async function listen(settings: Settings, isDev: boolean, { observe }: Telemetry): Promise<WebServer> {
  let handle: ((request: http.IncomingMessage, response: http.ServerResponse) => Promise<void>) | undefined;
  // Node's five seconds end connections that a client or proxy is about to reuse.
  const server = http.createServer({ keepAliveTimeout: 65_000 });
  const port = await bind(server, settings);
  const host = ["0.0.0.0", "::"].includes(settings.host) ? "localhost" : settings.host;
  const url = settings.publicUrl ?? `http://${host.includes(":") ? `[${host}]` : host}:${port}`;

  server.on("request", (request, response) => {
    const id = (request.headers[REQUEST_ID_HEADER] = randomUUID());
    const isReadable = isDecodable(request.url);
    const match = isReadable ? matchRoute(request) : undefined;
    observe(request, response.setHeader("x-request-id", id), id, match?.endpoint.path ?? "other");
    annotate(request, settings, url);
    setSecurityHeaders(request, response, { isHttps: url.startsWith("https:"), isDev });
    if (!isReadable) refuseAddress(response, id);
    else if (handle && match && !isDev && !settings.usesNextRouter) void serveRoute(match, request, response);
    else if (handle) void handle(request, response);
    else response.writeHead(503, { "retry-after": "1" }).end("Gatebook is starting.\n");
  });

  Object.assign(process.env, { AUTH_TRUST_HOST: "true", NEXT_TELEMETRY_DISABLED: "1" });
  delete process.env.NEXTAUTH_URL;
  const app = next({ dev: isDev, dir: PACKAGE_ROOT, hostname: settings.host, port, httpServer: server });
  return {
    url,
    async serve() {
      await app.prepare();
      handle = app.getRequestHandler();
    },
    async close() {
      const closed = once(server.close(), "close");
      const sweep = setInterval(() => server.closeIdleConnections(), IDLE_SWEEP_MS);
      await Promise.race([closed, once(AbortSignal.timeout(isDev ? 0 : DRAIN_MS), "abort")]);
      clearInterval(sweep);
      server.closeAllConnections();
      if (isDev) await app.close();
    },
  };
}
