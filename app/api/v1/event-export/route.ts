import * as api from "@/lib/contracts/events";
import { exportEvents } from "@/lib/server/audit/events/export-events";
import { route } from "@/lib/server/http/route";

export const GET = route(api.exportEvents, ({ ctx, query }) => exportEvents(ctx, query, "person"));
