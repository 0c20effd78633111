import { toActor, type Actor, type Person, type Principal } from "@/lib/domain/access/principal";
import type { ClickHouse } from "./platform/clickhouse/connection";
import type { Keyring } from "./platform/crypto/keyring";
import type { Database } from "./platform/db/database";
import type { Settings } from "./platform/settings";
import type { WorkerPool } from "./platform/worker-pool";

/** The HTTP request behind an action, as its audit event records it. */
export type Origin = {
  /** Ties it to the server's log. */
  id?: string;
  method: string;
  path: string;
  address: string | null;
  userAgent: string | null;
  /** The address that this caller uses for Gatebook. */
  baseUrl: string;
  startedAt: number;
  /** The gateway that sends request logs, if it names itself in a header. */
  gateway?: string;
};

/** What every use case needs, whoever calls it. */
export type Services = {
  db: Database;
  /** Without it, request logs are kept in Postgres. */
  clickhouse?: ClickHouse;
  keyring: Keyring;
  now: () => Date;
  /** Tests and the benchmark leave it out, and get the defaults. */
  settings?: Settings;
  /** Without it, even the largest config is read on this thread. */
  workers?: WorkerPool;
  origin?: Origin;
};

/** Enough to write in a tenant's name. */
export type Acting = Services & { tenantId: string; actor: Actor };

/** A call by a verified person or key. */
export type Context = Acting & { principal: Principal; session?: { id: string; kind: "browser" | "token" } };

export type PersonContext = Context & { principal: Person };

export function contextFor(services: Services, tenantId: string, principal: Principal): Context {
  return { ...services, tenantId, principal, actor: toActor(principal) };
}

/** A key that is bound to an app sees only that app's activity, events and requests. */
export function visibleScope({ tenantId, principal }: Context): { tenantId: string; appId?: string } {
  return { tenantId, appId: (principal.type === "api_key" && principal.appId) || undefined };
}
