import * as api from "@/lib/contracts/events";
import { listEvents } from "@/lib/server/audit/events/list-events";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listEvents, async ({ ctx, query }) => {
  const { audit_logs: items, total, is_estimate, next_cursor: cursor } = await listEvents(ctx, { ...query, page: 1 });
  return { items, total, is_estimate, next_cursor: cursor ?? null };
});
