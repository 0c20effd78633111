import * as api from "@/lib/contracts/change-requests";
import { amendRequest } from "@/lib/server/change-requests/revise-request";
import { route } from "@/lib/server/http/route";

export const POST = route(api.amendRequest, ({ ctx, params, body }) => amendRequest(ctx, params.id, body));
