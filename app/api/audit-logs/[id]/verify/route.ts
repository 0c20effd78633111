import * as api from "@/lib/contracts/events";
import { readEvent } from "@/lib/server/audit/events/read-event";
import { route } from "@/lib/server/http/route";

export const GET = route(api.verifyAuditLog, async ({ ctx, params }) => (await readEvent(ctx, params.id)).verdict);
