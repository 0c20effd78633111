import * as api from "@/lib/contracts/events";
import { countEvents } from "@/lib/server/audit/events/count-events";
import { route } from "@/lib/server/http/route";

export const GET = route(api.countEvents, ({ ctx, query }) => countEvents(ctx, query));
