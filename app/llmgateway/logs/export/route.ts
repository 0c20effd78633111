import * as api from "@/lib/contracts/log-apis";
import { route } from "@/lib/server/http/route";
import { exportLogs } from "@/lib/server/request-logs/export-logs";

export const GET = route(api.exportLogs, ({ ctx, query }) => exportLogs(ctx, query));
