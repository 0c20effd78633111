import * as api from "@/lib/contracts/events";
import { readEvent } from "@/lib/server/audit/events/read-event";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getEvent, ({ ctx, params }) => readEvent(ctx, params.id));
