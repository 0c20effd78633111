import * as api from "@/lib/contracts/change-requests";
import { countRequests } from "@/lib/server/change-requests/list-requests";
import { route } from "@/lib/server/http/route";

export const GET = route(api.countRequests, ({ ctx, query }) => countRequests(ctx, query));
