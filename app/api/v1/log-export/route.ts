import * as api from "@/lib/contracts/logs";
import { route } from "@/lib/server/http/route";
import { downloadLogs } from "@/lib/server/request-logs/browse-logs";

export const GET = route(api.downloadLogs, ({ ctx, query }) => downloadLogs(ctx, query));
