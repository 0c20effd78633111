import * as api from "@/lib/contracts/change-requests";
import { requestChanges } from "@/lib/server/change-requests/comment-on-request";
import { route } from "@/lib/server/http/route";

export const POST = route(api.requestChanges, ({ ctx, params, body }) => requestChanges(ctx, params.id, body.reason));
