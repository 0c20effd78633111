import * as api from "@/lib/contracts/change-requests";
import { rejectRequest } from "@/lib/server/change-requests/decline-request";
import { route } from "@/lib/server/http/route";

export const POST = route(api.rejectRequest, ({ ctx, params, body }) => rejectRequest(ctx, params.id, body.reason));
