import * as api from "@/lib/contracts/change-requests";
import { approveRequest } from "@/lib/server/change-requests/approve-request";
import { route } from "@/lib/server/http/route";

export const POST = route(api.approveRequest, ({ ctx, params, body }) => approveRequest(ctx, params.id, body.comment));
