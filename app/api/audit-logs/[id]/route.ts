import * as api from "@/lib/contracts/events";
import { readEvent } from "@/lib/server/audit/events/read-event";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getAuditLog, async ({ ctx, params }) => ({
  audit_log: (await readEvent(ctx, params.id)).event,
}));
