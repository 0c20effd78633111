import type { IncomingMessage, ServerResponse } from "node:http";
import { collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { log } from "@/lib/server/platform/log";
import type { Instance } from "@/server/instance";

/** `route` is a template. An address can hold a token, or a key that someone searches for. */
export type Telemetry = {
  registry: Registry;
  observe: (request: IncomingMessage, response: ServerResponse, id: string, route: string) => void;
};

export function startTelemetry({ pool, services: { db } }: Instance): Telemetry {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const seconds = new Histogram({
    name: "gatebook_http_request_duration_seconds",
    help: "Finished requests. Status 499 is one whose client left.",
    labelNames: ["method", "route", "status"],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 65],
    registers,
  });
  function gauge(name: string, help: string, read: () => number | Promise<number>): void {
    new Gauge({
      name: `gatebook_${name}`,
      help,
      registers,
      async collect() {
        this.set(await read());
      },
    });
  }
  let open = 0;
  // The metrics matter most while the database is away, so they must not fail with it.
  const counted = (count: Promise<number>): Promise<number> => count.catch(() => NaN);
  gauge("http_requests_open", "Requests being served, waiting gateways included.", () => open);
  gauge("db_connections_busy", "Connections of the pool that are in use.", () => pool.totalCount - pool.idleCount);
  gauge("db_connections_awaited", "Queries that wait for a connection.", () => pool.waitingCount);
  gauge("change_requests_pending", "Pending change requests, over all tenants.", () =>
    counted(db.changeRequest.count({ where: { status: "pending" } })),
  );
  gauge("notifications_queued", "Emails and webhook calls still to be sent.", () =>
    counted(db.dispatch.count({ where: { dueAt: { not: null } } })),
  );

  function observe({ method = "" }: IncomingMessage, response: ServerResponse, id: string, route: string): void {
    const start = performance.now();
    open += 1;
    response.once("close", () => {
      const labels = { method, route, status: response.writableFinished ? response.statusCode : 499 };
      const milliseconds = performance.now() - start;
      open -= 1;
      seconds.observe(labels, milliseconds / 1000);
      // Consoles and gateways poll, which would bury everything else.
      const isRoutine = method === "GET" && (labels.status < 400 || labels.status === 499);
      log[isRoutine ? "debug" : "info"]({ request_id: id, ...labels, ms: Math.round(milliseconds) }, "Request");
    });
  }
  return { registry, observe };
}
