import * as api from "@/lib/contracts/logs";
import { route } from "@/lib/server/http/route";
import { readLog } from "@/lib/server/request-logs/browse-logs";

export const GET = route(api.getLog, ({ ctx, params }) => readLog(ctx, params.entry));
