import * as accounts from "./accounts";
import * as activity from "./activity";
import * as apps from "./apps";
import * as categories from "./categories";
import * as changeRequests from "./change-requests";
import * as configs from "./configs";
import * as delivery from "./delivery";
import { endpoint, type Endpoint } from "./endpoint";
import * as events from "./events";
import * as groups from "./groups";
import * as keys from "./keys";
import * as ledgers from "./ledgers";
import * as logApis from "./log-apis";
import * as logs from "./logs";
import * as notifications from "./notifications";
import * as people from "./people";

export const getOpenApi = endpoint({
  method: "GET",
  path: "/api/v1/openapi.json",
  summary: "This description of the API",
  permission: "public",
  response: "file",
});

function isEndpoint(entry: [string, unknown]): entry is [string, Endpoint] {
  const [, value] = entry;
  return typeof value === "object" && value !== null && "permission" in value && "path" in value;
}

/** Every route of the API, by the name that it is exported under. */
export const ENDPOINTS: Record<string, Endpoint> = Object.fromEntries(
  [
    accounts,
    people,
    groups,
    keys,
    categories,
    apps,
    configs,
    delivery,
    changeRequests,
    activity,
    events,
    ledgers,
    logApis,
    logs,
    notifications,
    { getOpenApi },
  ]
    .flatMap((module): [string, unknown][] => Object.entries(module))
    .filter(isEndpoint),
);
