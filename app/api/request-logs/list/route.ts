import * as api from "@/lib/contracts/log-apis";
import { route } from "@/lib/server/http/route";
import { listLogs } from "@/lib/server/request-logs/list-logs";

export const GET = route(api.listLogs, listLogs);

export const POST = route(api.searchLogs, listLogs);
