import * as accounts from "./accounts";
import * as activity from "./activity";
import * as apps from "./apps";
import * as categories from "./categories";
import * as changeRequests from "./change-requests";
import * as configs from "./configs";
import * as delivery from "./delivery";
import { endpoint, type BodyOf, type Endpoint, type QueryOf, type ResponseOf } from "./endpoint";
import * as events from "./events";
import * as groups from "./groups";
import * as keys from "./keys";
import * as ledgers from "./ledgers";
import * as logApis from "./log-apis";
import * as logs from "./logs";
import * as notifications from "./notifications";
import * as people from "./people";
import * as policies from "./policies";
import * as rollouts from "./rollouts";
import * as promotion from "./promotion";

export const getOpenApi = endpoint({
  method: "GET",
  path: "/api/v1/openapi.json",
  summary: "This description of the API",
  permission: "public",
  response: "file",
});

export const getAgent = endpoint({
  method: "GET",
  path: "/api/v1/agent",
  summary: "The client commands as one file that needs only Node, with its hash in X-Gatebook-Sha256",
  permission: "public",
  response: "file",
});

export const getMetrics = endpoint({
  method: "GET",
  path: "/metrics",
  summary: "This process's Prometheus metrics, for the key in GATEBOOK_METRICS_KEY",
  permission: "metrics.read",
  response: "file",
});

function isEndpoint(entry: [string, unknown]): entry is [string, Endpoint] {
  const [, value] = entry;
  return typeof value === "object" && value !== null && "permission" in value && "path" in value;
}

const MODULES = {
  Apps: apps,
  "Configs and versions": configs,
  "Change requests": changeRequests,
  Policies: policies,
  Promotion: promotion,
  Activity: activity,
  Delivery: delivery,
  Rollouts: rollouts,
  "Audit events": events,
  "Ledgers and proofs": ledgers,
  "Request logs": logs,
  "Log ingest and compatible APIs": logApis,
  Accounts: accounts,
  People: people,
  Groups: groups,
  "API keys": keys,
  Categories: categories,
  Notifications: notifications,
  Operating: { getOpenApi, getAgent, getMetrics },
};

/** The routes by subject, each with the name that it is exported under. */
export const SUBJECTS = Object.entries(MODULES).map(([subject, module]) => ({
  subject,
  endpoints: Object.entries<unknown>(module).filter(isEndpoint),
}));

export const ENDPOINTS: Record<string, Endpoint> = Object.fromEntries(SUBJECTS.flatMap(({ endpoints }) => endpoints));

type Module = (typeof MODULES)[keyof typeof MODULES];
type NamesIn<M> = { [Name in keyof M]: M[Name] extends Endpoint ? Name : never }[keyof M];
type RouteName<M = Module> = M extends unknown ? NamesIn<M> : never;
type Route<Name extends RouteName> = Extract<Extract<Module, Record<Name, Endpoint>>[Name], Endpoint>;

/** The parts of a route by its name, for a use case, which has that name too and so cannot import the contract by it. */
export type Body<Name extends RouteName> = BodyOf<Route<Name>>;
export type Query<Name extends RouteName> = QueryOf<Route<Name>>;
export type Answer<Name extends RouteName> = ResponseOf<Route<Name>>;
