import * as api from "@/lib/contracts/events";
import { listEvents } from "@/lib/server/audit/events/list-events";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listAuditLogs, ({ ctx, query }) => listEvents(ctx, query));
