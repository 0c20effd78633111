import * as api from "@/lib/contracts/change-requests";
import { resubmitRequest } from "@/lib/server/change-requests/revise-request";
import { route } from "@/lib/server/http/route";

export const POST = route(api.resubmitRequest, ({ ctx, params, body }) => resubmitRequest(ctx, params.id, body));
