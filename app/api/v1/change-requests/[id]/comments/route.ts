import * as api from "@/lib/contracts/change-requests";
import { commentOnRequest } from "@/lib/server/change-requests/comment-on-request";
import { route } from "@/lib/server/http/route";

export const POST = route(api.commentOnRequest, ({ ctx, params, body }) => commentOnRequest(ctx, params.id, body));
