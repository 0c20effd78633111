import * as api from "@/lib/contracts/change-requests";
import { listRequests } from "@/lib/server/change-requests/list-requests";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listRequests, ({ ctx, query }) => listRequests(ctx, query));
